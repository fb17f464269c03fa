"""`bitskip convert`."""

from typing import Annotated

from bitskip.commands import terminal
from bitskip.commands.flags import ToolFlag, argument, loaded_tool, valued
from bitskip.media import formats
from bitskip.media.output import refuse_overwrite
from bitskip.media.stream import Stream
from bitskip.media.writers import stream_writer


def convert(
    source: Annotated[str, argument("IN", "An ABS stream, or -.")],
    output: Annotated[str, valued("OUT", "A .264 file, a container, or -.", "-o", "--output")],
    tool: ToolFlag = None,
) -> None:
    """Rewrite an ABS stream as standard H.264 with the same pictures."""
    from bitskip.decoder.h264.abs.convert import convert as convert_chunks

    refuse_overwrite([source], [output])
    formats.check_holds(output, "h264")
    size = 0
    with (
        Stream(terminal.source(source)) as stream,
        stream_writer(output, "h264") as write,
        terminal.stream_progress("Converting", stream) as advance,
    ):
        for chunk in convert_chunks(stream, loaded_tool(tool)):
            write(chunk)
            size += len(chunk)
            advance()
    change = f"{size / stream.position - 1:+.2%}"
    print(f"H.264, {size:,} bytes ({change} against ABS)", file=terminal.results_file(output))

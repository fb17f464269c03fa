"""`bitskip inspect`."""

import os
from contextlib import ExitStack, closing, nullcontext, suppress
from typing import IO, Annotated

from bitskip.commands import terminal
from bitskip.commands.flags import (
    STREAM_HELP,
    ToolFlag,
    Track,
    argument,
    loaded_tool,
    switch,
    valued,
)
from bitskip.conformance.words import counted
from bitskip.inspection import printing
from bitskip.inspection.arrays import ArrayFile
from bitskip.inspection.selection import Selection
from bitskip.inspection.survey import BlockWriter, Survey
from bitskip.inspection.viewer.stream_page import StreamPage
from bitskip.media.output import is_standard_output, keep_partial, output_file, refuse_overwrite
from bitskip.media.stream import Stream
from bitskip.picture.blocks import BLOCK_FIELDS
from bitskip.picture.errors import BitskipError, OptionError, StreamError


def inspect(
    stream: Annotated[str, argument("STREAM", STREAM_HELP)],
    json: Annotated[bool, switch("Print JSON.")] = False,
    trace: Annotated[bool, switch("Print every syntax element.")] = False,
    html: Annotated[str | None, valued("FILE", "Write the viewer, as one page.")] = None,
    serve: Annotated[bool, switch("Serve the viewer on 127.0.0.1, for a file of any length.")] = False,
    port: Annotated[int | None, valued("N", "For --serve. Default: a free one.", least=0, most=65535)] = None,
    npz: Annotated[str | None, valued("FILE", "Save block data as NumPy arrays.")] = None,
    frame: Annotated[
        str | None,
        valued("LIST", "Only these frames, in decoding order: 3, 0-9,20 or 100-."),
    ] = None,
    macroblock: Annotated[
        str | None, valued("LIST", "Trace only these macroblocks or coding tree units.")
    ] = None,
    arrays: Annotated[
        str | None, valued("NAMES", "What --npz saves, such as vectors,qp. Default: all.")
    ] = None,
    conceal: Annotated[bool, switch("Go on after damage.")] = False,
    track: Track = None,
    tool: ToolFlag = None,
) -> None:
    """Show a stream's headers, frames, syntax and blocks."""
    if serve:
        if json or trace or (html, npz, frame, macroblock, arrays) != (None,) * 5:
            raise OptionError(
                "--serve shows all of the stream in a browser, and takes only --port, --track and --tool"
            )
        _serve(stream, track, port or 0, tool)
        return
    if port is not None:
        raise OptionError("--port is that of --serve; give that too")
    survey = Survey(Selection.parse("--frame", frame), Selection.parse("--macroblock", macroblock))
    if macroblock is not None and not trace and html is None:
        raise OptionError("--macroblock chooses what --trace shows; give that too")
    if arrays is not None and npz is None:
        raise OptionError("--arrays chooses what --npz saves; give that too")
    if (json or trace) and any(map(is_standard_output, (html, npz))):
        raise OptionError("--json and --trace need standard output; write the page or the arrays to a file")
    refuse_overwrite([stream], [html, npz])
    survey.tool = loaded_tool(tool)

    as_json = printing.JsonPrinter()
    if trace:
        survey.trace_readers.append(as_json.print_trace if json else printing.print_trace)
    written = _inspect(stream, track, survey, html, npz, _array_names(arrays), conceal, prints=json or trace)
    if json:
        as_json.print_survey(survey)
    elif not trace and (survey.frames or isinstance(survey.error, StreamError)) and survey.codec:
        _print_result(survey, written, terminal.results_file(html, npz))
    if survey.macroblocks and not (survey.met_macroblock or survey.error):
        terminal.note("the chosen macroblocks have no elements: they are outside the picture, or skipped")
    if survey.error:
        raise BitskipError(f"{survey.error}{''.join(f' (kept {name})' for name in written)}")


def _serve(stream: str, track: int | None, port: int, tool: str | None) -> None:
    from bitskip.inspection.viewer.library import Library
    from bitskip.inspection.viewer.server import Server

    with (
        closing(Library(terminal.source(stream), track, loaded_tool(tool))) as library,
        Server(library, port) as server,
    ):
        print(f"Open {server.address} (Ctrl-C stops)", flush=True)
        server.serve_forever()


def _inspect(
    stream: str,
    track: int | None,
    survey: Survey,
    html: str | None,
    npz: str | None,
    arrays: list[str],
    conceal: bool,
    prints: bool,
) -> list[str]:
    """Returns the names of the files written. After a fault they are named as partial."""
    written: list[str] = []
    with suppress(_Unfinished), ExitStack() as stack:
        opened = stack.enter_context(Stream(terminal.source(stream), track, conceal))
        files = {name: stack.enter_context(output_file(name)) for name in (html, npz) if name is not None}
        page = saved = None
        if npz is not None:
            saved = stack.enter_context(closing(ArrayFile(files[npz], arrays)))
        if html is not None:
            page = StreamPage(files[html], os.path.basename(stream), survey, is_alone=not (saved or prints))
        writers: list[BlockWriter] = [writer for writer in (page, saved) if writer]
        survey.writers += writers
        # A bar would get in the way of a trace.
        bar = nullcontext(lambda: None) if prints else terminal.stream_progress("Inspecting", opened)
        with bar as advance:
            survey.run(opened, conceal, advance)
        if not survey.frames:  # though a page can show how far the first one came
            writers = [page] if page and page.frames else []
            files = {name: file for name, file in files.items() if name == html}
        if not writers:
            raise _Unfinished
        for writer in writers:
            writer.finish()
        if survey.error:
            written += filter(None, (keep_partial(file, name) for name, file in files.items()))
            raise _Unfinished
        if page and page.first_left_out is not None:
            terminal.note(
                f"the page is full after {counted(len(page.frames), 'frame')}; --frame chooses others"
            )
        written += files
    return written


class _Unfinished(Exception):
    """Keeps output files from taking their places."""


def _array_names(text: str | None) -> list[str]:
    names = list(BLOCK_FIELDS) if text is None else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in BLOCK_FIELDS:
            raise OptionError(f"--arrays takes {', '.join(BLOCK_FIELDS)}, not {name!r}")
    return names


def _print_result(survey: Survey, written: list[str], file: IO[str]) -> None:
    if not written:
        printing.print_survey(survey)
    elif not survey.error:
        print(printing.format_line(survey.summary()), file=file)
        print(f"Wrote {terminal.printable(' and '.join(written))}", file=file)

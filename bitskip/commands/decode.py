"""`bitskip decode`."""

from contextlib import closing
from typing import Annotated

import typer

from bitskip.commands import terminal
from bitskip.conformance.words import counted
from bitskip.decoder.stream import Decoder
from bitskip.decoding import frames_in
from bitskip.media import formats
from bitskip.media.output import keep_partial, refuse_overwrite
from bitskip.media.stream import Stream
from bitskip.media.writers import frame_writer
from bitskip.picture.errors import BitskipError, MediaError, StreamError, UnsupportedError
from bitskip.picture.frame import Frame

MAX_NOTES = 20  # about concealed frames; the summary counts them all


def decode(
    source: Annotated[str, typer.Argument(metavar="IN", help="A stream, an MP4, MOV, MKV or TS file, or -.")],
    output: Annotated[str, typer.Option("-o", "--output", metavar="OUT", help="A .y4m or .yuv file, or -.")],
    threads: Annotated[int, typer.Option(metavar="N", help="0: all cores. The pictures do not change.")] = 0,
    conceal: Annotated[bool, typer.Option("--conceal", help="Go on after damage, and report it.")] = False,
) -> None:
    """Decode H.264, ABS or HEVC to pictures."""
    formats.picture_format(output)
    refuse_overwrite([source], [output])
    decoder = Decoder(threads=threads, conceal=conceal)
    stream = Stream(terminal.source(source))
    concealed = _Concealed()
    with (
        frame_writer(output) as writer,
        terminal.stream_progress("Decoding", stream) as advance,
        closing(frames_in(stream, decoder)) as frames,
    ):
        try:
            for frame in frames:
                writer.write(frame)
                concealed.add(frame)
                advance()
        except (StreamError, MediaError) as error:
            remarks = []
            if writer.count and not isinstance(error.__cause__, OSError):
                name, count = keep_partial(writer.file, output), counted(writer.count, "frame")
                remarks.append(f"kept {count} in {name}" if name else f"wrote {count}")
            if not conceal and _is_damage(error):
                remarks.append("--conceal goes on after damage")
            if not remarks:
                raise
            raise BitskipError(f"{error} ({'; '.join(remarks)})") from error
    what = f"{formats.TITLES[str(decoder.codec)]}, {frame.width}x{frame.height}"
    print(f"{what}, {counted(writer.count, 'frame')}{concealed}", file=terminal.results_file(output))


def _is_damage(error: BitskipError) -> bool:
    return (
        isinstance(error, StreamError) and not isinstance(error, UnsupportedError) and error.frame is not None
    )


class _Concealed:
    """Reports the macroblocks that the decoder made up."""

    def __init__(self) -> None:
        self._frames = self._macroblocks = 0

    def add(self, frame: Frame) -> None:
        if not frame.coding or not (addresses := frame.coding.concealed):
            return
        self._frames += 1
        self._macroblocks += len(addresses)
        if self._frames <= MAX_NOTES:
            what = f"{counted(len(addresses), 'macroblock')}, from {addresses[0]} to {addresses[-1]}"
            terminal.note(f"frame {frame.coding.index}: concealed {what}")

    def __str__(self) -> str:
        what = f"{counted(self._macroblocks, 'macroblock')} in {counted(self._frames, 'frame')}"
        return f"; concealed {what}" if self._frames else ""

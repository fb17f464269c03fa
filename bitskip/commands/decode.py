"""`bitskip decode`."""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Annotated

from bitskip.commands import terminal
from bitskip.commands.flags import (
    STREAM_HELP,
    FrameCount,
    Quiet,
    Seek,
    ToolFlag,
    Track,
    argument,
    check_span,
    loaded_tool,
    switch,
    valued,
)
from bitskip.conformance.words import counted
from bitskip.decoder.stream import Decoder
from bitskip.decoding import frames_in
from bitskip.media import formats
from bitskip.media.output import refuse_overwrite
from bitskip.media.stream import Stream
from bitskip.media.writers import frame_writer
from bitskip.picture.errors import BitskipError, MediaError, OptionError, StreamError, UnsupportedError
from bitskip.picture.frame import Frame

MAX_NOTES = 20  # about concealed frames; the summary counts them all


def decode(
    source: Annotated[str, argument("IN", STREAM_HELP)],
    output: Annotated[
        str, valued("OUT", "A .y4m or .yuv file, images as f%04d.png, or -.", "-o", "--output")
    ],
    seek: Seek = 0,
    frames: FrameCount = None,
    track: Track = None,
    tool: ToolFlag = None,
    threads: Annotated[int, valued("N", "0: all cores. The pictures do not change.")] = 0,
    conceal: Annotated[bool, switch("Go on after damage, and report it.")] = False,
    quiet: Quiet = False,
) -> None:
    """Decode H.264, ABS or HEVC to pictures."""
    check_span(seek, frames)
    formats.picture_format(output)
    refuse_overwrite([source], [output])
    terminal.set_quiet(quiet)
    own_tool = loaded_tool(tool)
    decoder = Decoder(threads=threads, conceal=conceal, tool=own_tool, _lends_planes=True)
    concealed = _Concealed()
    with ExitStack() as stack:
        stream = stack.enter_context(Stream(terminal.source(source), track, conceal))
        stream.announce_turn()
        writer = stack.enter_context(frame_writer(output, seek))
        # Concealment makes up lost frames, which an index does not count.
        if seek and source != "-" and stream.input.can_rewind and not conceal:
            from bitskip.video import Video

            video = stack.enter_context(Video(source, threads=threads, track=track, tool=own_tool))
            codec, count = video.codec, min(max(len(video) - seek, 0), frames or len(video))
            pictures: Iterator[Frame] = video.frames_from(seek)
            advance = stack.enter_context(terminal.progress("Decoding", count, terminal.Speed()))
        else:
            codec = None
            pictures = itertools.islice(stack.enter_context(closing(frames_in(stream, decoder))), seek, None)
            advance = stack.enter_context(terminal.stream_progress("Decoding", stream))
        try:
            for frame in itertools.islice(pictures, frames):
                writer.write(frame)
                concealed.add(frame)
                advance()
        except (StreamError, MediaError) as error:
            remarks = []
            if writer.count and not isinstance(error.__cause__, OSError):
                name, written = writer.keep_partial(), counted(writer.count, "frame")
                remarks.append(f"kept {written} in {name}" if name else f"wrote {written}")
            if not conceal and _is_damage(error):
                remarks.append("--conceal goes on after damage")
            if not remarks:
                raise
            raise BitskipError(f"{error} ({'; '.join(remarks)})") from error
        if not writer.count:
            raise (
                OptionError(f"{source} has no frame {seek}")
                if seek
                else MediaError(f"{source} shows no frame")
            )
    what = f"{formats.TITLES[str(codec or decoder.codec)]}, {frame.width}x{frame.height}"
    terminal.report(f"{what}, {counted(writer.count, 'frame')}{concealed}", output)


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

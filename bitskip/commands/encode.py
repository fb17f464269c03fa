"""`bitskip encode`."""

import itertools
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Annotated, Any

import typer

from bitskip.commands import terminal
from bitskip.commands.coding_flags import chosen_options, with_coding_flags
from bitskip.commands.flags import valued
from bitskip.commands.summary import Summary
from bitskip.encoder.options import Options
from bitskip.encoder.packet import DisplayOrder
from bitskip.encoding import codec_of, options_for, packets_of, with_first
from bitskip.media import formats, raw
from bitskip.media.arrays import with_even_size
from bitskip.media.clip import read
from bitskip.media.output import refuse_overwrite
from bitskip.media.writers import frame_writer, stream_writer
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import Frame


@with_coding_flags
def encode(
    source: Annotated[str, typer.Argument(metavar="IN", help="Y4M, raw YUV, any video or image, or -.")],
    output: Annotated[str, valued("OUT", "A .264, .265, .abs or .mp4 file, or -.", "-o", "--output")],
    frames: Annotated[int | None, valued("N", "Encode only the first N frames.")] = None,
    size: Annotated[str | None, valued("WxH", "Size of raw YUV, unless its name tells.")] = None,
    fps: Annotated[str | None, valued("N/D", "Frame rate, in place of the input's.")] = None,
    depth: Annotated[int | None, valued("8|10", "Bits of raw YUV; other input is converted.")] = None,
    recon: Annotated[str | None, valued("FILE", "Also write the pictures as a decoder shows them.")] = None,
    verify: Annotated[bool, typer.Option("--verify", help="Decode while encoding, and compare.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print the summary and counters as JSON.")] = False,
    **coding: Any,
) -> None:
    """Encode pictures as H.264, ABS or HEVC."""
    options = options_for(output, None, chosen_options(coding))
    if frames is not None and not 1 <= frames <= sys.maxsize:
        raise OptionError(f"--frames must be a count from 1, not {frames}")
    if recon is not None:
        formats.picture_format(recon)
    refuse_overwrite([source], [output, recon])
    with read(terminal.source(source), size=_size(size), fps=fps, depth=depth) as clip:
        total = min(filter(None, (frames, clip.frame_count)), default=None)
        pictures = map(with_even_size, itertools.islice(clip, frames))
        summary = _encode(*with_first(pictures, source), total, options, output, recon, verify)
    if notice := summary.missed_rate():
        terminal.note(notice)
    if json:
        terminal.print_json(summary.as_json(), terminal.results_file(output, recon))
    else:
        print(summary, file=terminal.results_file(output, recon))


def _encode(
    first: Frame,
    frames: Iterator[Frame],
    total: int | None,
    options: Options,
    output: str,
    recon: str | None,
    verify: bool,
) -> Summary:
    summary, order = Summary(first, options, verify), DisplayOrder()
    with ExitStack() as stack:
        pictures = stack.enter_context(frame_writer(recon)) if recon is not None else None
        write = stack.enter_context(stream_writer(output, codec_of(options), first.display.fps))
        advance = stack.enter_context(terminal.progress("Encoding", total))
        packets = stack.enter_context(closing(packets_of(frames, options, verify or recon is not None)))
        if verify:
            from bitskip.conformance.compare import round_tripped

            packets = stack.enter_context(closing(round_tripped(packets, options.threads)))
        for packet in packets:
            write(packet.data)
            for shown in order.add(packet) if pictures else ():
                assert pictures and shown.reconstruction
                pictures.write(shown.reconstruction)
            summary.add(packet)
            advance()
    return summary


def _size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    size = raw.size_in(text)
    if not size or not re.fullmatch(rf"[0-9]+x[0-9]+|{raw.NAMED_SIZE}", text.lower()):
        raise OptionError(f"--size must be WxH, such as 352x288, or a name such as cif, not {text!r}")
    return size

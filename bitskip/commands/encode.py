"""`bitskip encode`."""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Annotated, Any

from bitskip.commands import terminal
from bitskip.commands.coding_flags import chosen_options, with_coding_flags
from bitskip.commands.flags import (
    FrameCount,
    Quiet,
    Seek,
    Track,
    argument,
    check_span,
    parsed_size,
    switch,
    valued,
)
from bitskip.commands.summary import Summary
from bitskip.encoder.options import Options
from bitskip.encoder.packet import DisplayOrder, Packet
from bitskip.encoding import options_for, packets_of
from bitskip.media import formats
from bitskip.media.arrays import codable
from bitskip.media.clip import Clip, read
from bitskip.media.output import refuse_overwrite
from bitskip.media.writers import FrameWriter, frame_writer
from bitskip.packing import CodedOutput, coded_output, sound_of
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import Frame

IN_HELP = "Y4M, raw YUV, any video or image, images as f%04d.png or a folder, or -."
OUT_HELP = "A .264, .265, .abs, .mp4, .mov, .mkv or .ts file, or -."


@with_coding_flags
def encode(
    source: Annotated[str, argument("IN", IN_HELP)],
    output: Annotated[str, valued("OUT", OUT_HELP, "-o", "--output")],
    seek: Seek = 0,
    frames: FrameCount = None,
    track: Track = None,
    audio: Annotated[bool, switch("Copy IN's sound into the container.")] = False,
    size: Annotated[
        str | None, valued("WxH", "Of raw YUV, unless its name tells.", "--size", "--input-res")
    ] = None,
    fps: Annotated[str | None, valued("N/D", "Frame rate, in place of the input's rate and times.")] = None,
    depth: Annotated[
        int | None, valued("8|10", "Bits of raw YUV; other input is converted.", "--depth", "--input-depth")
    ] = None,
    recon: Annotated[
        str | None,
        valued("FILE", "Also write the pictures as a decoder shows them.", "--recon", "--dump-yuv"),
    ] = None,
    verify: Annotated[bool, switch("Decode while encoding, and compare.")] = False,
    json: Annotated[bool, switch("Print the summary and counters as JSON.")] = False,
    quiet: Quiet = False,
    **coding: Any,
) -> None:
    """Encode pictures as H.264, ABS or HEVC."""
    check_span(seek, frames)
    terminal.set_quiet(quiet)
    with terminal.guarded_output(json, output, recon), ExitStack() as stack:
        options = options_for(output, None, chosen_options(coding))
        if recon is not None:
            formats.picture_format(recon)
        refuse_overwrite([source], [output, recon])
        clip = stack.enter_context(
            read(terminal.source(source), size=parsed_size(size), fps=fps, depth=depth, track=track)
        )
        refuse_overwrite([clip], [output, recon])
        first, pictures = _chosen(clip, seek, frames)
        if sound := sound_of(clip, first, output, audio):
            stack.callback(sound.close)
        summary = Summary(first, options, verify)
        shown = stack.enter_context(frame_writer(recon, seek)) if recon is not None else None
        coded = stack.enter_context(coded_output(output, options, first, sound))
        total = min(
            filter(None, (frames, clip.frame_count and max(clip.frame_count - seek, 0))), default=None
        )
        with terminal.progress("Encoding", total, summary.progress) as advance:
            for packet in _encoded(map(summary.expect, pictures), options, coded, shown, verify, stack):
                summary.add(packet)
                advance()
    if notice := summary.missed_rate():
        terminal.note(notice)
    if json:
        terminal.print_json(summary.as_json(), terminal.results_file(output, recon))
    else:
        terminal.report(summary, output, recon)


def _chosen(clip: Clip, seek: int, count: int | None) -> tuple[Frame, Iterator[Frame]]:
    """The first frame, and all of them."""
    clip.skip(seek)
    frames = map(codable, itertools.islice(clip, count))
    if (first := next(frames, None)) is None:
        name = clip.input.name
        raise OptionError(f"{name} has no frame {seek}") if seek else MediaError(f"{name} has no pictures")
    return first, itertools.chain([first], frames)


def _encoded(
    frames: Iterator[Frame],
    options: Options,
    coded: CodedOutput,
    shown: FrameWriter | None,
    verify: bool,
    stack: ExitStack,
) -> Iterator[Packet]:
    """Gives each packet once it is written."""
    packets = stack.enter_context(
        closing(packets_of(map(coded.expect, frames), options, verify or bool(shown)))
    )
    if verify:
        from bitskip.conformance.compare import round_tripped

        packets = stack.enter_context(closing(round_tripped(packets, options.threads, options.tool)))
    order = DisplayOrder()
    for packet in packets:
        coded.write(packet)
        for due in order.add(packet) if shown else ():
            assert shown and due.reconstruction
            shown.write(due.reconstruction)
        yield packet

"""`bitskip encode`."""

import dataclasses
import itertools
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Annotated, Any

import typer

from bitskip.commands import terminal
from bitskip.commands.summary import Summary
from bitskip.encoder import options as known
from bitskip.encoder.options import Options
from bitskip.encoding import codec_of, options_for, packets_of, with_first
from bitskip.media import formats, raw
from bitskip.media.arrays import with_even_size
from bitskip.media.clip import read
from bitskip.media.output import refuse_overwrite
from bitskip.media.writers import frame_writer, stream_writer
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import Frame

FUNCTIONS = ("frame_decision", "block_decision")
INTRA_HELP = "H.264: {}. HEVC: {}.".format(*map(", ".join, known.INTRA_DECISIONS.values()))


def _value(metavar: str | Iterable[str], text: str, *names: str) -> Any:
    metavar = metavar if isinstance(metavar, str) else "|".join(metavar)
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def encode(
    context: typer.Context,
    source: Annotated[str, typer.Argument(metavar="IN", help="Y4M, raw YUV, any video or image, or -.")],
    output: Annotated[str, _value("OUT", "A .264, .265, .abs or .mp4 file, or -.", "-o", "--output")],
    codec: Annotated[str | None, _value(known.CODECS, "Default: by OUT's suffix, else h264.")] = None,
    abs: Annotated[bool | None, typer.Option("--abs", help="Use Adaptive Bit Skip.")] = None,
    profile: Annotated[str | None, _value(known.PROFILES, "Default: baseline; high10 at 10 bits.")] = None,
    preset: Annotated[str | None, _value(known.PRESETS, f"Default: {Options.preset}.")] = None,
    qp: Annotated[int | None, _value("N", f"QP of every macroblock. Default: {Options.qp}.")] = None,
    bitrate: Annotated[float | None, _value("KBIT/S", "Aim for this rate instead of one QP.")] = None,
    keyint: Annotated[
        int | None, _value("N", "Frames between I pictures; 1: all intra, 0: one only.")
    ] = None,
    refs: Annotated[int | None, _value("N", "Reference pictures, 1 to 16.")] = None,
    range: Annotated[int | None, _value("N", "Range of the motion search, in samples.")] = None,
    slices: Annotated[int | None, _value("N", "Slices in each picture.")] = None,
    frames: Annotated[int | None, _value("N", "Encode only the first N frames.")] = None,
    threads: Annotated[int | None, _value("N", "Default: all cores. The bytes do not change.")] = None,
    deblock: Annotated[bool, typer.Option(help="Use the deblocking filter.")] = True,
    intra_decision: Annotated[str | None, _value("NAME", INTRA_HELP)] = None,
    me: Annotated[str | None, _value("NAME", f"Motion search: {', '.join(known.MOTION_SEARCHES)}.")] = None,
    inter_decision: Annotated[str | None, _value("NAME", f"{', '.join(known.INTER_DECISIONS)}.")] = None,
    edge_luma_threshold: Annotated[int | None, _value("N", "For --intra-decision edge.")] = None,
    edge_chroma_threshold: Annotated[int | None, _value("N", "For --intra-decision edge.")] = None,
    variation_threshold: Annotated[int | None, _value("N", "For --intra-decision variation.")] = None,
    frame_decision: Annotated[str | None, _value("FILE.py:NAME", "Your function for each frame.")] = None,
    block_decision: Annotated[str | None, _value("FILE.py:NAME", "Your function for each block.")] = None,
    size: Annotated[str | None, _value("WxH", "Size of raw YUV, unless its name tells.")] = None,
    fps: Annotated[str | None, _value("N/D", "Frame rate, in place of the input's.")] = None,
    depth: Annotated[int | None, _value("8|10", "Bits of raw YUV; other input is converted.")] = None,
    recon: Annotated[str | None, _value("FILE", "Also write the pictures as a decoder shows them.")] = None,
    hash: Annotated[bool, typer.Option("--hash", help="Put each picture's checksum in an SEI.")] = False,
    verify: Annotated[bool, typer.Option("--verify", help="Decode while encoding, and compare.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print the summary and counters as JSON.")] = False,
) -> None:
    """Encode pictures as H.264, ABS or HEVC."""
    options = _options(context.params, output)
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
    summary = Summary(first, options, verify)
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
            if pictures and packet.reconstruction:
                pictures.write(packet.reconstruction)
            summary.add(packet)
            advance()
    return summary


def _options(flags: dict[str, Any], output: str) -> Options:
    """Each field of `Options` has a flag of its name."""
    given = {field.name: flags[field.name] for field in dataclasses.fields(Options)}
    given = {name: value for name, value in given.items() if value is not None}
    if "qp" in given and "bitrate" in given:
        raise OptionError("give --qp or --bitrate, not both")
    if references := {name: given[name] for name in FUNCTIONS if name in given}:
        from bitskip.encoder.functions import load_functions

        given |= load_functions(references)
    return options_for(output, None, given)


def _size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    size = raw.size_in(text)
    if not size or not re.fullmatch(rf"[0-9]+x[0-9]+|{raw.NAMED_SIZE}", text.lower()):
        raise OptionError(f"--size must be WxH, such as 352x288, or a name such as cif, not {text!r}")
    return size

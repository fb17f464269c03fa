"""The flags that say how to encode: one for each field of `Options`."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from bitskip.commands.flags import valued
from bitskip.encoder import options as known
from bitskip.encoder.options import Options
from bitskip.picture.errors import OptionError

FUNCTIONS = ("frame_decision", "block_decision")
INTRA_HELP = "H.264: {}. HEVC: {}.".format(*map(", ".join, known.INTRA_DECISIONS.values()))


def _flags(
    codec: Annotated[str | None, valued(known.CODECS, "Default: by OUT's suffix, else h264.")] = None,
    abs: Annotated[bool | None, typer.Option("--abs", help="Use Adaptive Bit Skip.")] = None,
    profile: Annotated[str | None, valued(known.PROFILES, "Default: baseline; high10 at 10 bits.")] = None,
    level: Annotated[str | None, valued("L", "Such as 4.1. Default: the lowest that holds.")] = None,
    preset: Annotated[str | None, valued(known.PRESETS, f"Default: {Options.preset}.")] = None,
    qp: Annotated[int | None, valued("N", f"QP of every macroblock. Default: {Options.qp}.")] = None,
    bitrate: Annotated[float | None, valued("KBIT/S", "Aim for this rate instead of one QP.")] = None,
    keyint: Annotated[
        int | None, valued("N", "Frames between I pictures; 1: all intra, 0: one only.")
    ] = None,
    refs: Annotated[int | None, valued("N", "Reference pictures, 1 to 16.")] = None,
    range: Annotated[int | None, valued("N", "Range of the motion search, in samples.")] = None,
    slices: Annotated[int | None, valued("N", "Slices in each picture.")] = None,
    threads: Annotated[int | None, valued("N", "Default: all cores. The bytes do not change.")] = None,
    deblock: Annotated[bool, typer.Option(help="Use the deblocking filter.")] = True,
    intra_decision: Annotated[str | None, valued("NAME", INTRA_HELP)] = None,
    me: Annotated[str | None, valued("NAME", f"Motion search: {', '.join(known.MOTION_SEARCHES)}.")] = None,
    inter_decision: Annotated[str | None, valued("NAME", f"{', '.join(known.INTER_DECISIONS)}.")] = None,
    edge_luma_threshold: Annotated[int | None, valued("N", "For --intra-decision edge.")] = None,
    edge_chroma_threshold: Annotated[int | None, valued("N", "For --intra-decision edge.")] = None,
    variation_threshold: Annotated[int | None, valued("N", "For --intra-decision variation.")] = None,
    frame_decision: Annotated[str | None, valued("FILE.py:NAME", "Your function for each frame.")] = None,
    block_decision: Annotated[str | None, valued("FILE.py:NAME", "Your function for each block.")] = None,
    hash: Annotated[bool, typer.Option("--hash", help="Put each picture's checksum in an SEI.")] = False,
) -> None:
    """Only its signature is used."""


def with_coding_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags. It takes them as `**coding`, its last parameter."""
    *own, _ = inspect.signature(command).parameters.values()
    command.__signature__ = inspect.Signature([*own, *inspect.signature(_flags).parameters.values()])  # type: ignore[attr-defined]
    return command


def chosen_options(coding: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Options` that the flags set."""
    given = {name: value for name, value in coding.items() if value is not None}
    if "qp" in given and "bitrate" in given:
        raise OptionError("give --qp or --bitrate, not both")
    if references := {name: given[name] for name in FUNCTIONS if name in given}:
        from bitskip.encoder.functions import load_functions

        given |= load_functions(references)
    return given

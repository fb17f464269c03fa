"""The flags that say how to encode: one for each field of `Options`."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

from bitskip.commands import terminal
from bitskip.commands.flags import on_or_off, switch, valued
from bitskip.encoder import options as known
from bitskip.encoder.options import Options
from bitskip.picture.errors import OptionError

FUNCTIONS = ("frame_decision", "block_decision", "tool")
INTRA_HELP = "H.264: {}. HEVC: {}.".format(*map(", ".join, known.INTRA_DECISIONS.values()))


def _flags(
    codec: Annotated[str | None, valued(known.CODECS, "Default: by OUT's suffix, else h264.")] = None,
    abs: Annotated[bool | None, switch("Use Adaptive Bit Skip.")] = None,
    abs_format: Annotated[
        int | None, valued("1|2", "Use this format of ABS. Default: 1, the paper's; 2 with CABAC.")
    ] = None,
    profile: Annotated[
        str | None, valued(known.PROFILES, "Default: the lowest with the tools; high with --crf.")
    ] = None,
    level: Annotated[str | None, valued("L", "Such as 4.1. Default: the lowest that holds.")] = None,
    preset: Annotated[
        str | None, valued(known.PRESETS, f"Default: {Options.preset}. Or one of x264's.")
    ] = None,
    qp: Annotated[int | None, valued("N", f"QP of every macroblock. Default: {Options.qp}.")] = None,
    bitrate: Annotated[float | None, valued("KBIT/S", "Aim for this rate instead of one QP.")] = None,
    crf: Annotated[
        float | None, valued("N", "Constant quality with all tools; 23 is usual, less is better.")
    ] = None,
    tune: Annotated[str | None, valued(known.TUNES, "Serve this measure rather than the eye.")] = None,
    vbv_maxrate: Annotated[
        float | None, valued("KBIT/S", "The rate at which a decoder's buffer fills.")
    ] = None,
    vbv_bufsize: Annotated[float | None, valued("KBIT", "The size of that buffer.")] = None,
    passes: Annotated[int | None, valued("1|2", "Which of two passes this is.", "--pass")] = None,
    stats: Annotated[str | None, valued("FILE", "What the first pass writes and the second reads.")] = None,
    cabac: Annotated[bool | None, on_or_off("CABAC in place of CAVLC. On with --crf.")] = None,
    bframes: Annotated[int | None, valued("N", "The most B pictures in a row.", "--bframes", "-b")] = None,
    b_pyramid: Annotated[bool, on_or_off("Let B pictures be references.")] = True,
    b_adapt: Annotated[bool, on_or_off("Use fewer B pictures where they would not pay.")] = True,
    direct: Annotated[str | None, valued(known.DIRECT_MODES, "Direct prediction. Default: spatial.")] = None,
    weightp: Annotated[bool | None, on_or_off("Weights for fades. On with --crf.")] = None,
    lookahead: Annotated[
        int | None, valued("N", "Frames to look ahead.", "--lookahead", "--rc-lookahead")
    ] = None,
    mbtree: Annotated[bool | None, on_or_off("Macroblock-tree. On with --crf.")] = None,
    aq_strength: Annotated[
        float | None, valued("N", "Of adaptive quantisation: 1 with --crf, 0 for none.")
    ] = None,
    scenecut: Annotated[bool, on_or_off("Start each scene with an I picture.")] = True,
    keyint: Annotated[
        int | None, valued("N", "Frames between I pictures; 1: all intra, 0: one only.")
    ] = None,
    refs: Annotated[int | None, valued("N", "Reference pictures, 1 to 16.", "--refs", "--ref")] = None,
    range: Annotated[
        int | None, valued("N", "Range of the motion search, in samples.", "--range", "--merange")
    ] = None,
    slices: Annotated[int | None, valued("N", "Slices in each picture.")] = None,
    threads: Annotated[int | None, valued("N", "Default: all cores. The bytes do not change.")] = None,
    deblock: Annotated[bool, on_or_off("Use the deblocking filter.")] = True,
    intra_decision: Annotated[str | None, valued("NAME", INTRA_HELP)] = None,
    joint_loop: Annotated[bool, switch("Search luma again for each chroma mode, as JM does.")] = False,
    me: Annotated[str | None, valued("NAME", f"Motion search: {', '.join(known.MOTION_SEARCHES)}.")] = None,
    inter_decision: Annotated[str | None, valued("NAME", f"{', '.join(known.INTER_DECISIONS)}.")] = None,
    params: Annotated[
        list[str] | None, valued("NAME=VALUE", "A method's parameter; may be repeated.", "--param")
    ] = None,
    edge_luma_threshold: Annotated[int | None, valued("N", "For --intra-decision edge.")] = None,
    edge_chroma_threshold: Annotated[int | None, valued("N", "For --intra-decision edge.")] = None,
    variation_threshold: Annotated[int | None, valued("N", "For --intra-decision variation.")] = None,
    frame_decision: Annotated[str | None, valued("FILE.py:NAME", "Your function for each frame.")] = None,
    block_decision: Annotated[str | None, valued("FILE.py:NAME", "Your function for each block.")] = None,
    tool: Annotated[str | None, valued("FILE.py:NAME", "Your bitskip.Tool; decoding needs it too.")] = None,
    hash: Annotated[bool, switch("Put each picture's checksum in an SEI.")] = False,
) -> None:
    """Only its signature is used."""


def with_coding_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags. It takes those that are given as `**coding`, its last parameter."""
    *own, _ = inspect.signature(command).parameters.values()
    command.__signature__ = inspect.Signature([*own, *inspect.signature(_flags).parameters.values()])  # type: ignore[attr-defined]
    return command


def as_flags(coding: dict[str, Any]) -> list[str]:
    """The words that give these values again."""
    words = []
    for name, value in coding.items():
        flag = get_args(_flags.__annotations__[name])[1].names_for(name)[0]
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-"))
        else:
            words += [f"{flag}={one}" for one in (value if isinstance(value, list) else [value])]
    return words


def chosen_options(coding: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Options` that the flags set."""
    given = dict(coding)
    if len(rates := [name for name in ("qp", "bitrate", "crf") if name in given]) > 1:
        raise OptionError(f"give --{rates[0]} or --{rates[1]}, not both")
    if (preset := given.get("preset")) in known.PRESET_ALIASES:
        terminal.note(f"there is no preset {preset}, so the nearest is used: {known.PRESET_ALIASES[preset]}")
    if params := given.pop("params", None):
        given["params"] = dict(map(_parameter, params))
    if references := {name: given[name] for name in FUNCTIONS if name in given}:
        from bitskip.encoder.functions import load_functions

        given |= load_functions(references)
    return given


def _parameter(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name, int(value) if value.lstrip("+-").isdigit() else float(value)
    except ValueError:
        raise OptionError(f"--param must be NAME=NUMBER, not {text!r}") from None

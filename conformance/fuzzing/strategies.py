"""Hypothesis strategies of clips and of the encoder's options. The first of any values is the simplest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st

from bitskip.bitstream.h264.abs.prefix import STEPS
from bitskip.conformance.fuzzing.decisions import InformedChoices, RandomChoices, RandomModes, qp_range
from bitskip.conformance.fuzzing.pictures import CONTENTS, drifted, faded, moved, picture
from bitskip.encoder import options as known
from bitskip.encoder.frame_decision import VECTOR_USES
from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.params import declared_in
from bitskip.media.planar import check_size
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import DEFAULT_FPS, Display, Frame

Strategy = st.SearchStrategy
DEPTHS = (8, 9, 10)
RATE_CONTROLS = ("qp", "bitrate", "crf")  # if one is fixed, none is drawn
TIGHT_RATE, BUFFER_SECONDS = 200, (1, 0.1)
_SAMPLERS: dict[str, Strategy[Any]] = {}  # by their values: a new strategy takes longer than a draw
SEEDS = st.integers(0, 2**32 - 1)


def clips(
    *,
    depth: int = 8,
    most_frames: int = 5,
    largest: int = 64,
    frames: int | None = None,
    size: tuple[int, int] | None = None,
) -> Strategy[list[Frame]]:
    """Lists of frames. Each after the first stands still, moves, fades or is a cut.

    `frames` and `size`, as (width, height), are drawn up to `most_frames` and `largest` unless given.
    """
    if size and (min(size) < 2 or size[0] % 2 or size[1] % 2):
        raise OptionError(f"the sides of drawn pictures are even and above 0, not {size[0]}x{size[1]}")
    if size:
        check_size("a drawn picture", *size)
    if depth not in DEPTHS:
        raise OptionError(f"drawn pictures have {DEPTHS[0]} to {DEPTHS[-1]} bits a sample, not {depth!r}")
    sides = _evenly(range(2, largest + 1, 2))
    counts = st.just(frames) if frames else _evenly(range(1, most_frames + 1))
    return _clips(depth, counts, st.just(size) if size else st.tuples(sides, sides))


@st.composite
def _clips(
    draw: st.DrawFn, depth: int, counts: Strategy[int], sizes: Strategy[tuple[int, int]]
) -> list[Frame]:
    rng, size = np.random.default_rng(draw(SEEDS)), draw(sizes)

    def cut(*_: object) -> Frame:
        drawn = picture(rng, draw(_evenly(CONTENTS)), *size, depth)
        return replace(drawn, display=Display(fps=DEFAULT_FPS))

    frames = [cut()]
    for _ in range(draw(counts) - 1):
        change = draw(_evenly([None, moved, moved, drifted, faded, cut]))
        frames.append(change(rng, frames[-1]) if change else frames[-1])
    return frames


def _evenly(values: Iterable[Any]) -> Strategy[Any]:
    """`st.integers` would favour small values and the ends."""
    values = list(values)
    if (key := repr(values)) not in _SAMPLERS:
        _SAMPLERS[key] = st.sampled_from(values)
    return _SAMPLERS[key]


def _seldom(values: Sequence[Any], one_in: int = 3) -> Strategy[Any]:
    return _evenly((one_in - 1) * len(values) * [None] + list(values))


def _seldom_from(make: Callable[[], Strategy[Any]], one_in: int) -> Strategy[Any]:
    return _seldom([True], one_in).flatmap(lambda is_drawn: make() if is_drawn else st.none())


def _profiles(depth: int) -> Sequence[str | None]:
    return [None, *known.PROFILES] if depth == 8 else [None, "high10"]


def _frame_decisions(options: Options) -> Strategy[RandomChoices | None]:
    if options.vbv_maxrate == TIGHT_RATE:  # what they force may not fit the buffer at any QP
        return st.none()
    is_moving = options.codec == "h264" and options.keyint != 1
    has_b = is_moving and options.bframes and options.keyint != 2
    fields = {
        "seed": SEEDS,
        "qp_spread": _evenly([None] if _has_rate(options) else [None, None, None, 3, 12, 60]),
        "percent_kept": _evenly([100, 100, 70, 20, 0]),
        "codec": st.just(options.codec),
        "offset_spread": _evenly([None, 1, 6, 51]),
        "scales_lambda": st.booleans(),
        "kinds": _evenly(["", "IPBB" if has_b else "IP" if is_moving else "I"]),
        "vector_use": _evenly([None, *VECTOR_USES] if options.codec == "h264" else [None]),
    }
    return st.builds(RandomChoices, **fields) | st.builds(InformedChoices, **fields)


def _rates(options: Options, values: Sequence[float], one_in: int) -> Strategy[float | None]:
    may_set_qps = options.frame_decision is not None
    return st.none() if may_set_qps else _seldom(values, one_in)


def _params(options: Options) -> Strategy[dict[str, float] | None]:
    """A few parameters of the methods in use, each at an end of its range."""
    if not (declared := declared_in(options)):
        return st.none()
    ends = [(name, end) for name, (_, *limits) in declared.items() for end in limits if name not in STEPS]
    some = st.lists(_evenly(ends), min_size=1, max_size=4).map(dict)
    steps = st.fixed_dictionaries(dict.fromkeys(STEPS, _evenly([1, 0])))
    return some | steps if options.abs and known.abs_format_of(options) == 2 else some


# What each option is drawn from, given the options so far and the pictures' depth. They are drawn in this
# order. None leaves an option alone, and a value that `Options` refuses beside the earlier ones is dropped.
DRAWN: dict[str, Callable[[Options, int], Strategy[Any]]] = {
    "abs": lambda options, depth: st.booleans(),
    "abs_format": lambda options, depth: _evenly([None, 1, 2, 2] if options.abs else [None]),
    "profile": lambda options, depth: _evenly(_profiles(depth)),
    "level": lambda options, depth: _seldom(["5.1", "6.2"], 8),
    "preset": lambda options, depth: _evenly([None, *known.PRESETS]),
    "bitrate": lambda options, depth: _rates(options, [200, 1, 30, 5000], 6),
    "crf": lambda options, depth: _rates(options, [*qp_range(depth)[::3], 22.5], 3),
    "qp": lambda options, depth: _evenly([None] if _has_rate(options) else [None, *qp_range(depth)]),
    "vbv_maxrate": lambda options, depth: _seldom([5000, TIGHT_RATE] if _has_rate(options) else [None]),
    "tune": lambda options, depth: _seldom(known.TUNES),
    "cabac": lambda options, depth: _evenly([None, False, True]),
    "bframes": lambda options, depth: _evenly([None, None, 0, 1, 2, 3, 16]),
    "b_pyramid": lambda options, depth: _seldom([False]),
    "b_adapt": lambda options, depth: _evenly([True, False, False]),
    "direct": lambda options, depth: _evenly(known.DIRECT_MODES),
    "weightp": lambda options, depth: _evenly([None, False, True]),
    "scenecut": lambda options, depth: _evenly([True, False]),
    "lookahead": lambda options, depth: _seldom([0, 1, 5]),
    "mbtree": lambda options, depth: _seldom([False, True]),
    "aq_strength": lambda options, depth: _seldom([0, 1, 3]),
    "keyint": lambda options, depth: _evenly([None, None, 0, 1, 2, 3]),
    "refs": lambda options, depth: _evenly([None, 1, 2, 3, 16]),
    "range": lambda options, depth: _evenly([None, 1, 4, 9, 24]),
    "slices": lambda options, depth: _seldom([2, 3, 7, 500]),
    "threads": lambda options, depth: _evenly([1, 2, 3]),
    "deblock": lambda options, depth: _seldom([False]),
    "hash": lambda options, depth: st.booleans(),
    "intra_decision": lambda options, depth: _evenly([None, None, *known.INTRA_DECISIONS[options.codec]]),
    "joint_loop": lambda options, depth: _seldom([True], 6),
    "me": lambda options, depth: _evenly([None, None, *known.MOTION_SEARCHES]),
    "inter_decision": lambda options, depth: _evenly([None, *known.INTER_DECISIONS]),
    "edge_luma_threshold": lambda options, depth: _seldom([0, 300, 2**20], 6),
    "edge_chroma_threshold": lambda options, depth: _seldom([0, 50, 2**20], 6),
    "variation_threshold": lambda options, depth: _seldom([0, 200, 2**20], 6),
    "params": lambda options, depth: _seldom_from(lambda: _params(options), 4),
    "frame_decision": lambda options, depth: _seldom_from(lambda: _frame_decisions(options), 3),
    "block_decision": lambda options, depth: _seldom_from(lambda: st.builds(RandomModes, SEEDS), 12),
}


def _has_rate(options: Options) -> bool:
    return bool(options.bitrate) or options.crf is not None


def options(*, depth: int = 8, **fixed: Any) -> Strategy[Options]:
    """`Options` of both codecs, for pictures of that depth. The keywords stay fixed; all else is drawn."""
    return changes(depth, fixed).map(lambda drawn: with_changes(None, drawn | fixed))


def changes(depth: int, fixed: dict[str, Any]) -> Strategy[dict[str, Any]]:
    """The options that are drawn beside the fixed ones."""
    return _changes(depth, fixed, _codecs(depth, fixed))


@st.composite
def _changes(draw: st.DrawFn, depth: int, fixed: dict[str, Any], codecs: list[str]) -> dict[str, Any]:
    drawn = {"codec": draw(_evenly(codecs))}
    so_far = with_changes(None, drawn | fixed)
    for name, strategy_of in DRAWN.items():
        if name in fixed or (name in RATE_CONTROLS and fixed.keys() & RATE_CONTROLS):
            continue
        value = draw(strategy_of(so_far, depth))
        if value is not None and value != getattr(so_far, name):
            change = {name: value}
            if name == "vbv_maxrate":
                change["vbv_bufsize"] = value * draw(_evenly(BUFFER_SECONDS))
            with suppress(OptionError):
                so_far = with_changes(None, drawn | fixed | change)
                drawn |= change
    return drawn


def depths_for(fixed: dict[str, Any]) -> Strategy[int]:
    """The depths that the fixed options can code, 8 most often."""
    return _evenly(_accepted((8, 8, 8, 8, 8, 10, 10, 9), lambda depth: _codecs(depth, fixed)))


def _codecs(depth: int, fixed: dict[str, Any]) -> list[str]:
    """Those that can take the fixed options, each as often as it is to be drawn. H.264 has more to try."""
    usual = 4 * ["h264"] + ([] if fixed.get("frame_decision") else ["hevc"])  # its choices may be H.264's
    codecs = [fixed["codec"]] if "codec" in fixed else usual
    return _accepted(codecs, lambda codec: _check_depth(with_changes(None, fixed | {"codec": codec}), depth))


def _check_depth(options: Options, depth: int) -> None:
    if depth > 8 and options.profile not in _profiles(depth):
        raise OptionError(f"{options.profile} holds 8 bits a sample, not {depth}")
    if options.qp not in qp_range(depth):
        raise OptionError(f"qp must be from {qp_range(depth)[0]} to 51 at {depth} bits, not {options.qp}")


def _accepted(values: Iterable[Any], check: Callable[[Any], object]) -> list[Any]:
    """If the check refuses all, its first refusal is raised."""
    accepted, refusals = [], []
    for value in values:
        try:
            check(value)
            accepted.append(value)
        except OptionError as refusal:
            refusals.append(refusal)
    if not accepted:
        raise refusals[0]
    return accepted

"""Chooses the level that goes out before any picture is coded, from a rate that is estimated and errs high.

Where the output can be rewritten, the level that was really needed is put in its place afterwards.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.levels import LEVELS, NAL_FACTOR, Demand, Level, lowest_level
from bitskip.bitstream.rates import sustains
from bitskip.encoder.noise import noise_bits
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame


def choose_level(options: Options, first: Frame, profile_idc: int, keyint: int, references: int) -> Level:
    """Its limits on vectors are those to keep, and may be stricter than the level's own."""
    size = (-(-first.width // 16), -(-first.height // 16), profile_idc)
    macroblocks, fps = size[0] * size[1], first.display.fps or DEFAULT_FPS
    if lowest_level(Demand(*size, dpb_frames=references)) is None:
        most = LEVELS[-1].dpb_frames(macroblocks)
        raise OptionError(f"no level allows more than {most} references at this size, not {references}")
    fixed, slices = Demand(*size, fps, references), min(options.slices, macroblocks)
    if options.level:
        return _checked(options, fixed, slices)

    def lowest(demand: Demand) -> Level:
        holding = (
            level
            for level in LEVELS
            if level.name != "1b"
            and not any(level.breaches(demand))
            and _holds_buffer(level, options, profile_idc)
            and level.holds_slices(profile_idc, macroblocks, slices)
            and sustains(level.rate_limits(profile_idc), macroblocks, slices, demand.picture_bits // 8, fps)
        )
        return next(holding, LEVELS[-1])

    likely = _estimate(options, first, fixed, keyint, options.qp)
    worst = _estimate(options, first, fixed, keyint, None) if options.frame_decision else likely
    if options.vbv_bufsize:  # the buffer bounds the rate, and each picture
        worst = worst._replace(
            bitrate=0, picture_bits=min(worst.picture_bits, int(1000 * options.vbv_bufsize / NAL_FACTOR))
        )
    level = lowest(worst)
    if options.preset == "reference" and not options.vbv_bufsize:  # the papers' anchor keeps its slices
        reach = count = lowest_level(likely) or LEVELS[-1]
    else:  # lower levels allow shorter vectors, and higher ones fewer: all up to this one must hold
        reach, count = lowest_level(fixed) or LEVELS[-1], level
    return level._replace(
        vertical_range=reach.vertical_range,
        sub_macroblock_area=reach.sub_macroblock_area,
        vectors_per_two_macroblocks=count.vectors_per_two_macroblocks,
    )


def _checked(options: Options, fixed: Demand, slices: int) -> Level:
    level = next(level for level in LEVELS if level.name == options.level)
    macroblocks, limits = fixed.width_in_mbs * fixed.height_in_mbs, level.rate_limits(fixed.profile_idc)
    for breach in level.breaches(fixed._replace(bitrate=1000 * (options.bitrate or 0))):
        raise OptionError(breach)
    if not _holds_buffer(level, options, fixed.profile_idc):
        most = f"{limits.bitrate * NAL_FACTOR / 1000:g} kbit/s and {limits.buffer * NAL_FACTOR / 1000:g} kbit"
        raise OptionError(f"level {level.name} allows a VBV of up to {most}")
    if not sustains(limits, macroblocks, slices, 0, fixed.fps):
        raise OptionError(
            f"level {level.name} does not allow {float(fixed.fps):g} frames a second of {slices} slices"
        )
    if not level.holds_slices(fixed.profile_idc, macroblocks, slices):
        raise OptionError(
            f"level {level.name} allows {level.frame_size // 4} macroblocks in a slice; use more slices"
        )
    return level


def _holds_buffer(level: Level, options: Options, profile_idc: int) -> bool:
    limits = level.rate_limits(profile_idc)
    pairs = (options.vbv_maxrate, limits.bitrate), (options.vbv_bufsize, limits.buffer)
    return all(1000 * (wanted or 0) <= round(NAL_FACTOR * most) for wanted, most in pairs)


def _estimate(options: Options, first: Frame, fixed: Demand, keyint: int, qp: int | None) -> Demand:
    """A `qp` of None is one that may be anything."""
    macroblocks, pcm_bits = fixed.width_in_mbs * fixed.height_in_mbs, 384 * first.depth + 17
    if options.bitrate:
        bitrate = 1500 * options.bitrate  # with room for peaks
        return fixed._replace(bitrate=bitrate, picture_bits=int(min(bitrate / 6, macroblocks * pcm_bits)))
    intra = inter = float(pcm_bits)
    if qp is not None:
        noise = noise_bits(first, qp)
        intra = min(max(_busy_bits(qp), noise), pcm_bits)
        inter = min(max(intra * _inter_share(qp), noise), pcm_bits)
    bitrate = macroblocks * float(fixed.fps) * (inter + (intra - inter) / keyint if keyint else inter)
    return fixed._replace(bitrate=bitrate, picture_bits=int(macroblocks * intra))


def _busy_bits(qp: int) -> float:
    """An intra macroblock of very detailed camera video."""
    return max(640 * math.pow(2, (28 - qp) / 9), 640 + 70 * (28 - qp))


def _inter_share(qp: int) -> float:
    """The size of a P picture of such video, against its I picture."""
    return min(max((44 - qp) / 36, 0.33), 1)

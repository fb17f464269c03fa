"""Chooses the level. It goes out before any picture is coded, so the rate is an estimate that errs high."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from bitskip.bitstream.h264.headers.levels import LEVELS, Demand, Level, lowest_level
from bitskip.media.planar import notify
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame

ASSUMED_FPS = Fraction(25)


def choose_level(options: Options, first: Frame, profile_idc: int, keyint: int, references: int) -> Level:
    size = (-(-first.width // 16), -(-first.height // 16), profile_idc)
    macroblocks, fps = size[0] * size[1], first.display.fps or ASSUMED_FPS
    if lowest_level(Demand(*size, dpb_frames=references)) is None:
        most = LEVELS[-1].dpb_frames(macroblocks)
        raise OptionError(f"no level allows more than {most} references at this size, not {references}")

    if options.level:
        level = next(level for level in LEVELS if level.name == options.level)
        for breach in level.breaches(Demand(*size, fps, references, 1000 * (options.bitrate or 0))):
            raise OptionError(breach)
        return level

    pcm_bits = 384 * first.depth + 17
    if options.bitrate:
        bitrate = 1500 * options.bitrate  # with room for peaks
        picture_bits = min(bitrate / 6, macroblocks * pcm_bits)
    else:
        noise = _noise_bits(first, options.qp)
        intra = min(max(_busy_bits(options.qp), noise), pcm_bits)
        inter = min(max(intra * _inter_share(options.qp), noise), pcm_bits)
        picture_bits = macroblocks * intra
        bitrate = macroblocks * float(fps) * (inter + (intra - inter) / keyint if keyint else inter)
    level = lowest_level(Demand(*size, fps, references, bitrate, int(picture_bits)))
    if level is None:
        notify(f"{first.width}x{first.height} at {float(fps):g} frames a second may exceed level 6.2")
    return level or LEVELS[-1]


def _busy_bits(qp: int) -> float:
    """An intra macroblock of very detailed camera video."""
    return max(640 * math.pow(2, (28 - qp) / 9), 640 + 70 * (28 - qp))


def _inter_share(qp: int) -> float:
    """The size of a P picture of such video, against its I picture."""
    return min(max((44 - qp) / 36, 0.33), 1)


def _noise_bits(frame: Frame, qp: int) -> float:
    """A macroblock, if the usual difference between neighbouring samples is noise, which nothing predicts."""
    step = 0.625 * math.pow(2, qp / 6 + frame.depth - 8)
    bits = 0.0
    for plane, samples in zip(frame.planes, (256, 64, 64), strict=True):
        differences = np.sort(np.abs(np.diff(plane[::16].astype(np.int16), append=0)), axis=None)
        bits += samples * math.log2(max(7 * int(differences[differences.size // 2]) / step, 1))
    return bits

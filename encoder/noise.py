"""How many bits a noisy picture takes: a level must be chosen before any is coded."""

import math

import numpy as np

from bitskip.picture.frame import Frame


def noise_bits(frame: Frame, qp: int) -> float:
    """A macroblock, if the usual difference between neighbouring samples is noise, which nothing predicts."""
    step = 0.625 * math.pow(2, qp / 6 + frame.depth - 8)
    bits = 0.0
    for plane, samples in zip(frame.planes, (256, 64, 64), strict=True):
        differences = np.sort(np.abs(np.diff(plane[::16].astype(np.int16), append=0)), axis=None)
        bits += samples * math.log2(max(7 * int(differences[differences.size // 2]) / step, 1))
    return bits

"""Adaptive quantisation: detail hides errors, so it is coded coarser, and flat areas finer.

SSIM divides a window's squared error by twice its variance plus a constant. To first order it is best served
by a lambda in proportion to that, which is 3 steps of QP for each doubling. A smaller constant keeps telling
apart the flat areas, where the eye sees bands that SSIM does not.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from bitskip.encoder.h264.planning.variance import masking
from bitskip.picture.memory import Array
from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

PARAMETERS = {
    "aq_steps": 1.4,  # of QP, for each doubling, at a strength of 1
    "aq_floor": 10.0,
}
USUAL_MASKING = 130  # where the offset is 0


def aq_offsets(source: PictureBuffer, strength: float, parameters: Mapping[str, Any]) -> Array:
    floor = max(parameters["aq_floor"], 0.1)
    usual = np.float32(math.log2(USUAL_MASKING + floor))
    return (masking(source, floor) - usual) * np.float32(strength * parameters["aq_steps"])

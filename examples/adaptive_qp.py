"""Adaptive QP: detail hides errors, so it is coded coarser, and flat areas finer.

It trades PSNR for SSIM, under any rate control and in both codecs:

    bitskip encode clip.y4m -o clip.264 --frame-decision examples/adaptive_qp.py:decide
    bitskip study examples/adaptive_qp.toml clip.y4m -o adaptive-study
"""

import numpy as np

import bitskip

STRENGTH = 2.0  # steps of QP for each doubling of the variance
FLOOR = 29  # half of SSIM's constant C2: below this variance, areas count as equally flat


def decide(frame: bitskip.Frame) -> bitskip.Choices:
    luma = np.pad(frame.y, [(0, -side % 16) for side in frame.y.shape], "edge") / 2 ** (frame.depth - 8)
    rows, columns = (side // 16 for side in luma.shape)
    variances = luma.reshape(rows, 2, 8, columns, 2, 8).var(axis=(2, 5))  # of each 8x8 block
    masking = np.log2(variances + FLOOR).mean(axis=(1, 3))  # of each macroblock
    return bitskip.Choices(qp_offset=STRENGTH * (masking - masking.mean()))

"""8.5: from coefficient levels to residual samples."""

import numpy as np

from bitskip.conformance.reference.picture import Block

# Figure 8-8: when the scan reaches each coefficient.
SCAN_POSITION = np.array([[0, 1, 5, 6], [2, 4, 7, 12], [3, 8, 11, 13], [9, 10, 14, 15]])

# 8.5.9: the size of a step for QP 0 to 5, which doubles every six. It also evens out the transform's gain,
# so it depends on whether none, one or both of a coefficient's x and y are odd.
STEPS = np.array([[10, 13, 16], [11, 14, 18], [13, 16, 20], [14, 18, 23], [16, 20, 25], [18, 23, 29]])
ODD_COORDINATES = np.array([[0, 1, 0, 1], [1, 2, 1, 2], [0, 1, 0, 1], [1, 2, 1, 2]])

HADAMARD_2 = np.array([[1, 1], [1, -1]])
HADAMARD_4 = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]])

# Table 8-15: from 30 up, chroma's QP lags behind luma's.
CHROMA_QP = [*range(30), 29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, *[39] * 4]


def chroma_qp(luma_qp: int, offset: int) -> int:
    """8.5.8."""
    return CHROMA_QP[min(max(luma_qp + offset, 0), 51)]


def steps(qp: int) -> Block:
    return STEPS[qp % 6][ODD_COORDINATES] << (qp // 6)


def scale(levels: list[int], qp: int) -> Block:
    """8.5.6, 8.5.12.1: a block's levels, put in their places and scaled."""
    return np.array(levels)[SCAN_POSITION] * steps(qp)


def inverse(coefficients: Block) -> Block:
    """8.5.12.2: the rows first, then the columns."""

    def down_columns(block: Block) -> Block:
        a, b, c, d = block
        even, odd = (a + c, a - c), (b + (d >> 1), (b >> 1) - d)
        return np.array([even[0] + odd[0], even[1] + odd[1], even[1] - odd[1], even[0] - odd[0]])

    return (down_columns(down_columns(coefficients.T).T) + 32) >> 6


def luma_dc(levels: list[int], qp: int) -> Block:
    """8.5.10: the DC coefficient of each 4x4 block of an Intra 16x16 macroblock."""
    return (HADAMARD_4 @ np.array(levels)[SCAN_POSITION] @ HADAMARD_4 * steps(qp)[0, 0] + 2) >> 2


def chroma_dc(levels: list[int], qp: int) -> Block:
    """8.5.11: the DC coefficient of each 4x4 block of a macroblock's Cb or Cr."""
    return (HADAMARD_2 @ np.reshape(levels, (2, 2)) @ HADAMARD_2 * steps(qp)[0, 0]) >> 1


def residual(dc: Block, blocks: dict[tuple[int, int], list[int]], qp: int) -> Block:
    """8.5.2, 8.5.4: 4x4 blocks whose DC coefficients came through a transform of their own."""
    samples = np.zeros((4 * len(dc), 4 * len(dc)), np.int64)
    for (x, y), levels in blocks.items():
        coefficients = scale(levels, qp)
        coefficients[0, 0] = dc[y // 4, x // 4]
        samples[y : y + 4, x : x + 4] = inverse(coefficients)
    return samples

"""8.5: from coefficient levels to residual samples."""

from functools import cache

import numpy as np

from bitskip.conformance.reference.picture import Block

Scan = list[tuple[int, int]]  # the x and y of each level in turn

# 8.5.9: the size of a step for QP 0 to 5, which doubles every six. It also evens out the transform's gain,
# so it depends on whether none, one or both of a coefficient's x and y are odd.
STEPS = np.array([[10, 13, 16], [11, 14, 18], [13, 16, 20], [14, 18, 23], [16, 20, 25], [18, 23, 29]])
ODD_COORDINATES = np.array([[0, 1, 0, 1], [1, 2, 1, 2], [0, 1, 0, 1], [1, 2, 1, 2]])

# The same for 8x8 blocks, where it depends on x and y modulo 4.
# fmt: off
STEPS_8X8 = np.array([
    [20, 18, 32, 19, 25, 24], [22, 19, 35, 21, 28, 26], [26, 23, 42, 24, 33, 31],
    [28, 25, 45, 26, 35, 33], [32, 28, 51, 30, 40, 38], [36, 32, 58, 34, 46, 43],
])
# fmt: on
KINDS_8X8 = np.tile([[0, 3, 4, 3], [3, 1, 5, 1], [4, 5, 2, 5], [3, 1, 5, 1]], (2, 2))

HADAMARD_2 = np.array([[1, 1], [1, -1]])
HADAMARD_4 = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]])

# Table 8-15: from 30 up, chroma's QP lags behind luma's.
CHROMA_QP = [*range(30), 29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, *[39] * 4]


def chroma_qp(luma_qp: int, offset: int) -> int:
    """8.5.8."""
    return CHROMA_QP[min(max(luma_qp + offset, 0), 51)]


def steps(qp: int) -> Block:
    return STEPS[qp % 6][ODD_COORDINATES] << (qp // 6)


@cache
def zigzag(size: int) -> Scan:
    """Figure 8-8: along each diagonal in turn, upwards on the even ones."""
    scan = []
    for diagonal in range(2 * size - 1):
        upwards = [(x, diagonal - x) for x in range(size) if 0 <= diagonal - x < size]
        scan += upwards[::-1] if diagonal % 2 else upwards
    return scan


def in_place(levels: list[int], scan: Scan) -> Block:
    """8.5.6, 8.5.7."""
    block = np.zeros((4, 4) if len(levels) == 16 else (8, 8), np.int64)
    for (x, y), level in zip(scan, levels, strict=True):
        block[y, x] = level
    return block


def scale(levels: Block, qp: int) -> Block:
    """8.5.12.1, 8.5.13."""
    if len(levels) == 4:
        return levels * steps(qp)
    scaled: Block = (levels * (STEPS_8X8[qp % 6][KINDS_8X8] << (qp // 6)) + 2) >> 2
    return scaled


def inverse(coefficients: Block) -> Block:
    """8.5.12.2, 8.5.13: the rows first, then the columns."""
    return (down_columns(down_columns(coefficients.T).T) + 32) >> 6


def down_columns(block: Block) -> Block:
    """The transform of eight holds that of four, for its even frequencies."""
    if len(block) == 4:
        a, b, c, d = block
        even, odd = np.array([a + c, a - c]), np.array([b + (d >> 1), (b >> 1) - d])
    else:
        a, b, c, d = block[1::2]
        e, f = c - b - d - (d >> 1), a + d - b - (b >> 1)
        g, h = d - a + c + (c >> 1), b + c + a + (a >> 1)
        even = down_columns(block[::2])
        odd = np.array([h - (e >> 2), (f >> 2) - g, f + (g >> 2), e + (h >> 2)])
    return np.concatenate([even + odd, (even - odd)[::-1]])


def luma_dc(levels: list[int], qp: int) -> Block:
    """8.5.10: the DC coefficient of each 4x4 block of an Intra 16x16 macroblock."""
    return (HADAMARD_4 @ in_place(levels, zigzag(4)) @ HADAMARD_4 * steps(qp)[0, 0] + 2) >> 2


def chroma_dc(levels: list[int], qp: int) -> Block:
    """8.5.11: the DC coefficient of each 4x4 block of a macroblock's Cb or Cr."""
    return (HADAMARD_2 @ np.reshape(levels, (2, 2)) @ HADAMARD_2 * steps(qp)[0, 0]) >> 1


def residual(dc: Block, blocks: dict[tuple[int, int], list[int]], qp: int) -> Block:
    """8.5.2, 8.5.4: 4x4 blocks whose DC coefficients came through a transform of their own."""
    samples = np.zeros((4 * len(dc), 4 * len(dc)), np.int64)
    for (x, y), levels in blocks.items():
        coefficients = scale(in_place(levels, zigzag(4)), qp)
        coefficients[0, 0] = dc[y // 4, x // 4]
        samples[y : y + 4, x : x + 4] = inverse(coefficients)
    return samples

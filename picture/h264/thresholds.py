"""The deblocking filter's thresholds (8.7.2.2), worked out once for every QP and pair of filter offsets."""

import cython
from cython.cimports.bitskip.picture.h264.thresholds import LOWEST_QP, OFFSET_COUNT, QP_COUNT, THRESHOLDS
from cython.cimports.bitskip.picture.plane import clip3

# fmt: off
ALPHA = cython.declare(cython.uchar[52], [0] * 16 + [  # Table 8-16
    4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
    40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
])
BETA = cython.declare(cython.uchar[52], [0] * 16 + [
    2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
    10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
])
TC0 = cython.declare(cython.uchar[156], [0, 0, 0] * 17 + [  # Table 8-17, for strengths 1 to 3
    0, 0, 1,  0, 0, 1,  0, 0, 1,  0, 0, 1,  0, 1, 1,  0, 1, 1,  1, 1, 1,  1, 1, 1,  1, 1, 1,
    1, 1, 1,  1, 1, 2,  1, 1, 2,  1, 1, 2,  1, 1, 2,  1, 2, 3,  1, 2, 3,  2, 2, 3,  2, 2, 4,
    2, 3, 4,  2, 3, 4,  3, 3, 5,  3, 4, 6,  3, 4, 6,  4, 5, 7,  4, 5, 8,  4, 6, 9,  5, 7, 10,
    6, 8, 11,  6, 8, 13,  7, 10, 14,  8, 11, 16,  9, 12, 18,  10, 13, 20,  11, 15, 23,  13, 17, 25,
])
# fmt: on


def tabulate() -> None:
    for a in range(OFFSET_COUNT):
        for b in range(OFFSET_COUNT):
            for qp in range(LOWEST_QP, LOWEST_QP + QP_COUNT):
                index_a, index_b = clip3(0, 51, qp + 2 * a - 12), clip3(0, 51, qp + 2 * b - 12)
                entry = cython.address(THRESHOLDS[a][b][qp - LOWEST_QP])
                entry.alpha, entry.beta = ALPHA[index_a], BETA[index_b]
                for strength in range(1, 4):
                    entry.clipping[strength] = TC0[3 * index_a + strength - 1]


tabulate()

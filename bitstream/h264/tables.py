"""Tables that reading and writing macroblocks share."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    ABSENT_COUNT,
    ABSENT_REFERENCE,
    NO_SLICE,
    Macroblock,
)
from cython.cimports.libc.string import memset


def zigzag(size: int) -> list[int]:
    """8.5.6, 8.5.7: the raster position of each scan position, for frames."""
    places = [(x + y, x if (x + y) % 2 == 0 else y, y * size + x) for y in range(size) for x in range(size)]
    return [place[2] for place in sorted(places)]


def interleaved(scan: list[int]) -> list[int]:
    """7.3.5.3.2: CAVLC codes an 8x8 block as four scans of 16."""
    return [position for part in range(4) for position in scan[part::4]]


ZIGZAG_4X4 = zigzag(4)
ZIGZAG_8X8 = zigzag(8)
INTERLEAVED_SCANS = interleaved(zigzag(8))
CHROMA_DC_SCAN = [0, 1, 2, 3]

# Table 9-4: coded_block_pattern by codeNum, with chroma and without.
# fmt: off
INTRA_PATTERNS = [
    47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26,
    28, 35, 37, 42, 44, 1, 2, 4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41,
]
INTER_PATTERNS = [
    0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44,
    33, 34, 36, 40, 39, 43, 45, 46, 17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41,
]
# fmt: on
INTRA_LUMA_PATTERNS = [15, 0, 7, 11, 13, 14, 3, 5, 10, 12, 1, 2, 4, 8, 6, 9]
INTER_LUMA_PATTERNS = [0, 1, 2, 4, 8, 3, 5, 10, 12, 15, 7, 11, 13, 14, 6, 9]

# Stands in for every neighbour that is not available.
ABSENT = cython.declare(Macroblock)
ABSENT.slice = NO_SLICE
memset(ABSENT.total_coeff, ABSENT_COUNT, cython.sizeof(ABSENT.total_coeff))
memset(ABSENT.ref_idx, ABSENT_REFERENCE, cython.sizeof(ABSENT.ref_idx))

"""The rate interface. Each picture has one `Rates`, which follows the writer of its current slice.

RD costs use `header` and `block`. The tables are estimates for ranking modes and vectors before that.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_4X4,
    SHAPE_8X4,
    SHAPE_8X8,
    Levels,
    Macroblock,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.residual_blocks import BLOCKS, CHROMA_AC_STEPS, IN_4X4, Block
from cython.cimports.bitskip.bitstream.h264.tables import Scan
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter
from cython.cimports.bitskip.bitstream.writer import se_length, ue_length
from cython.cimports.bitskip.encoder.h264.rates.interface import (
    BLOCK_AT,
    GOLOMB_RATES,
    LONGEST_MVD,
    RateTables,
)
from cython.cimports.bitskip.encoder.h264.residual.types import BIT, BlockCode, Coefficients, Quantiser
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.libc.stdint import uint64_t


class Rates:
    tables: RateTables
    writer: SliceWriter
    around: Neighbours

    def start_slice(self, writer: SliceWriter, around: Neighbours) -> None:
        """Fills the tables with the lengths of Exp-Golomb codes, which rank well for any coder."""
        self.writer, self.around = writer, around
        tables = cython.address(self.tables)
        tables.intra_mode[False], tables.intra_mode[True] = 4 * BIT, BIT
        for number in range(4):
            tables.mode_16x16[number] = BIT * ue_length(1 + number)
            tables.chroma_mode[number] = tables.shape[number] = BIT * ue_length(number)
        for shape in range(SHAPE_8X4, SHAPE_4X4 + 1):
            tables.shape[shape] = BIT * ue_length(shape - SHAPE_8X8)
        tables.undivided_quadrant = tables.bipred = BIT
        tables.shape[SHAPE_8X8] += 4 * tables.undivided_quadrant
        for list in range(writer.slice.list_count):
            count = writer.slice.list_sizes[list]
            for ref_idx in range(count):
                tables.ref_idx[list][ref_idx] = BIT * (ue_length(ref_idx) if count > 2 else count - 1)
        tables.mvd = GOLOMB_RATES + LONGEST_MVD

    def start_macroblock(self) -> None:
        """For a coder that adapts."""

    def pattern_bit(self, mb: Macroblock, quadrant: int) -> int:
        """What calling a quadrant coded adds, beyond the tables, given the record's earlier quadrants."""
        return 0

    def header(self, mb: Macroblock) -> int:
        """The rate of all of a record but its levels."""
        return 0

    def block(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        block: int,
        coefficients: Coefficients,
        levels: Levels,
        significant: int,
    ) -> BlockCode:
        """Lowers levels where that pays, if the quantiser has RDOQ, and says what the block comes to.

        `block` is its bit of coded_blocks. `significant` masks the levels that are not 0, in scan order.
        """
        return BlockCode(count=0, rate=0, gain=0)

    def block_8x8(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        quadrant: int,
        coefficients: Coefficients,
        levels: Levels,
        nonzero: int,
    ) -> BlockCode:
        """The same for a block with levels, which `nonzero` masks in raster order. It sets total_coeff."""
        return BlockCode(count=0, rate=0, gain=0)


def in_scan_order(by_raster: int, places: Scan) -> int:
    """Moves each bit of a mask to its place."""
    by_scan = cython.declare(uint64_t, 0)
    while by_raster:
        by_scan |= cython.cast(uint64_t, 1) << places[lowest_bit(by_raster)]
        by_raster &= by_raster - 1
    return by_scan


def tabulate() -> None:
    blocks = cython.declare(cython.pointer(Block), BLOCKS[0][0][cython.cast(cython.int, IN_4X4)])
    for step in range(CHROMA_AC_STEPS + 8):
        BLOCK_AT[blocks[step].index] = blocks + step
    for index in range(2 * LONGEST_MVD + 1):
        GOLOMB_RATES[index] = 4 * se_length(index - LONGEST_MVD)


tabulate()

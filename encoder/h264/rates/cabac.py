"""Rates under CABAC: the information in each bin, at the probability that its context has reached."""

import cython
from cython.cimports.bitskip.bitstream.cabac.bins import BIN_COSTS, BIT_SHIFT
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    BLOCK_CONTEXTS,
    PREDICTED_MODE_FLAG,
    chroma_pattern_context,
    coded_around,
    coded_flag_context,
    luma_pattern_context,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    QUADRANT_BLOCKS,
    Levels,
    Macroblock,
    first_block_of,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import count_header
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.residual_blocks import LUMA_8X8
from cython.cimports.bitskip.bitstream.h264.tables import ZIGZAG_8X8
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter
from cython.cimports.bitskip.bitstream.writer import se_length
from cython.cimports.bitskip.encoder.h264.rates.cabac import CATEGORIES, MVD_RATES, REFRESH_BINS
from cython.cimports.bitskip.encoder.h264.rates.interface import BLOCK_AT, LONGEST_MVD, Rates, in_scan_order
from cython.cimports.bitskip.encoder.h264.rates.trellis import (
    BlockRates,
    fill_block_rates,
    quantise_by_trellis,
    state_rate,
)
from cython.cimports.bitskip.encoder.h264.residual.types import (
    BIT,
    RATE_SHIFT,
    BlockCode,
    Coefficients,
    Quantiser,
)
from cython.cimports.libc.math import log2, lround

SCAN_PLACES = cython.declare(cython.uchar[64])
for place in range(64):
    SCAN_PLACES[ZIGZAG_8X8[place]] = place


class CabacRates(Rates):
    blocks: BlockRates
    next_refresh: int

    def start_slice(self, writer: SliceWriter, around: Neighbours) -> None:
        Rates.start_slice(self, writer, around)
        tables = cython.address(self.tables)
        tables.mvd = MVD_RATES + LONGEST_MVD
        tables.quadrant_4x4, tables.quadrant_8x8, tables.luma_ac = 3 * BIT, BIT // 2, 10 * BIT
        self.next_refresh = 0

    def start_macroblock(self) -> None:
        """The tables of blocks follow the contexts every few hundred bins, as that takes a while."""
        self.tables.chroma_dc = 2 * BIT + rate_of_one(self.writer, chroma_pattern_context(self.around, 0))
        self.tables.chroma_ac = 5 * BIT + rate_of_one(self.writer, chroma_pattern_context(self.around, 1))
        if self.writer.engine.bins < self.next_refresh:
            return
        self.next_refresh = self.writer.engine.bins + REFRESH_BINS
        states = self.writer.states
        for category in range(CATEGORIES):
            fill_block_rates(self.blocks + category, states, category)
        self.tables.intra_mode[True] = state_rate(states[PREDICTED_MODE_FLAG], 1)
        self.tables.intra_mode[False] = state_rate(states[PREDICTED_MODE_FLAG], 0) + 3 * BIT

    def pattern_bit(self, mb: Macroblock, quadrant: int) -> int:
        pattern = 0
        for earlier in range(quadrant):
            if mb.coded_blocks >> first_block_of(earlier) & QUADRANT_BLOCKS:
                pattern |= 1 << earlier
        return rate_of_one(self.writer, luma_pattern_context(self.around, pattern, quadrant))

    def header(self, mb: Macroblock) -> int:
        return count_header(self.writer, mb, self.around) >> (BIT_SHIFT - RATE_SHIFT)

    def block(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        block: int,
        coefficients: Coefficients,
        levels: Levels,
        significant: int,
    ) -> BlockCode:
        rates = self.blocks + quantiser.category
        context = coded_flag_context(mb.coded_blocks, coded_around(mb, self.around), BLOCK_AT[block])
        flag = rates.coded_flag[context - BLOCK_CONTEXTS[0][BLOCK_AT[block].category].coded_flag]
        if not significant:
            return BlockCode(count=0, rate=flag[0], gain=0)
        return quantise_by_trellis(rates, quantiser, coefficients, levels, significant, flag[0], flag[1])

    def block_8x8(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        quadrant: int,
        coefficients: Coefficients,
        levels: Levels,
        nonzero: int,
    ) -> BlockCode:
        significant = in_scan_order(nonzero, SCAN_PLACES)
        code = quantise_by_trellis(self.blocks + LUMA_8X8, quantiser, coefficients, levels, significant, 0, 0)
        for part in range(4):
            mb.total_coeff[raster_block(4 * quadrant + part)] = min(code.count, 16)
        return code


def rate_of_one(writer: SliceWriter, context: int) -> int:
    """More than that of a 0."""
    return (BIN_COSTS[writer.states[context] ^ 1] - BIN_COSTS[writer.states[context]]) >> (
        BIT_SHIFT - RATE_SHIFT
    )


def tabulate_mvd() -> None:
    """Once the contexts have adapted, a difference takes about as long as a smoothed Exp-Golomb code."""
    MVD_RATES[LONGEST_MVD] = 3
    for size in range(1, LONGEST_MVD + 1):
        rate = 4 * se_length(size) if size > 64 else lround(4 * (1.5 + 2 * log2(size + 1)))
        MVD_RATES[LONGEST_MVD + size] = MVD_RATES[LONGEST_MVD - size] = rate


tabulate_mvd()

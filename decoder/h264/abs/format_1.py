"""The Intra 4x4 macroblock of ABS format 1, where parsing waits for samples."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import DC_MODE, raster_block
from cython.cimports.bitskip.bitstream.h264.macroblock_reader import read_intra_mode
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.picture.h264.flatness import is_flat
from cython.cimports.bitskip.reconstruction.h264.intra import (
    AVAILABLE_4X4,
    reconstruct_intra_4x4,
    reconstruct_intra_chroma,
)
from cython.cimports.bitskip.reconstruction.h264.samples import Scaling, Target, block_in


def decode_abs_blocks(parser: SliceParser, target: Target, scaling: Scaling) -> bool:
    """Finishes an Intra 4x4 macroblock whose levels are read. False for a mode that cannot be used.

    Whether a block's mode is in the stream depends on the samples around it, so each block is reconstructed
    before the next one's mode is read.
    """
    mb, residual, available = parser.mb, cython.address(parser.residual), parser.around.intra_available
    for index in range(16):
        block = raster_block(index)
        if is_flat(block_in(target.luma, block), AVAILABLE_4X4[available][block], mb.qp):
            mb.intra_modes[block] = DC_MODE
            mb.abs_skipped |= 1 << block
        else:
            read_intra_mode(parser, block)
        if not reconstruct_intra_4x4(target, scaling, mb, residual, available, block):
            return False
    return reconstruct_intra_chroma(target, scaling, mb, residual, available)

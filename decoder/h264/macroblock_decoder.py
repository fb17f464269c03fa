"""From a macroblock's record, as the parser has just read it, to its samples."""

import cython
from cython.cimports.bitskip.bitstream.fault import set_fault
from cython.cimports.bitskip.bitstream.h264.abs.syntax import LATE_MODES
from cython.cimports.bitskip.bitstream.h264.macroblock import I_4X4, I_8X8, I_PCM, filter_qp, is_intra
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, left_of_row
from cython.cimports.bitskip.bitstream.reader import has_failed, unlikely
from cython.cimports.bitskip.decoder.h264.abs.format_1 import decode_abs_blocks
from cython.cimports.bitskip.decoder.h264.abs.format_2 import decode_late_modes
from cython.cimports.bitskip.decoder.h264.slice_setup import SliceSetup
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.reconstruction.h264.formats.lossless import reconstruct_lossless
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.intra import reconstruct_intra
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual
from cython.cimports.bitskip.reconstruction.h264.samples import References, Scaling, Target
from cython.cimports.bitskip.reconstruction.h264.switching import reconstruct_switching


def decode_record(
    parser: SliceParser, setup: SliceSetup, target: Target, references: References, plane: int
) -> None:
    """Gives the record what its slice says, and reconstructs it unless the parser has failed."""
    mb = parser.mb
    qp = filter_qp(mb, parser.slice.depth)
    mb.chroma_qp[0], mb.chroma_qp[1] = setup.chroma_qps[qp][0], setup.chroma_qps[qp][1]
    mb.filter_idc = setup.filter_idc
    mb.filter_offset_a, mb.filter_offset_b = setup.filter_offset_a, setup.filter_offset_b
    mb.is_lossless, mb.in_switching_slice = mb.qp == setup.lossless_qp, setup.is_switching
    if unlikely(has_failed(cython.address(parser.reader))):
        return
    if not is_intra(mb):
        predict_inter(target, references, mb)
        if not (mb.coded_blocks or mb.in_switching_slice):
            return
    reconstruct(parser, setup, target, plane)


def reconstruct(parser: SliceParser, setup: SliceSetup, target: Target, plane: int) -> None:
    """All but inter prediction."""
    if not reconstruct_plane(parser, setup, target, cython.address(setup.scaling[plane])):
        fault, start = cython.address(parser.reader.fault), parser.layer_position
        set_fault(fault, b"it needs neighbours that are not available", b"intra prediction mode", start)


def reconstruct_plane(parser: SliceParser, setup: SliceSetup, target: Target, scaling: Scaling) -> bool:
    """False for an intra mode that cannot be used."""
    mb, residual = parser.mb, cython.address(parser.residual)
    if unlikely(parser.slice.is_si) and parser.constrained_intra and not mb.is_si:
        hide_si_neighbours(parser)
    available = parser.around.intra_available
    if unlikely(mb.is_lossless) and mb.kind != I_PCM:
        return reconstruct_lossless(target, scaling, mb, residual, available, parser.is_old_x264)
    if unlikely(mb.in_switching_slice) and (mb.is_si or not is_intra(mb)):
        return reconstruct_switching(
            target, scaling, mb, residual, available, cython.address(setup.switching)
        )
    if not is_intra(mb):
        add_residual(target, scaling, mb, residual)
        return True
    if parser.slice.abs and mb.kind == I_4X4:
        return decode_abs_blocks(parser, target, scaling)
    if parser.slice.abs_steps & LATE_MODES and mb.kind <= I_8X8:
        return decode_late_modes(parser, target, scaling)
    return reconstruct_intra(target, scaling, mb, residual, available)


def hide_si_neighbours(parser: SliceParser) -> None:
    """8.3.1.2: constrained intra prediction does not draw on SI macroblocks."""
    around = cython.address(parser.around)
    has_si_left = left_of_row(parser, 0).is_si | left_of_row(parser, 2).is_si
    around.intra_available &= ~(
        LEFT * has_si_left
        | TOP * around.top.is_si
        | TOP_LEFT * around.top_left.is_si
        | TOP_RIGHT * around.top_right.is_si
    )

"""8.5.4 for 4:2:2: each component is two squares of four blocks, with one transform for their eight DCs."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    LOWER_CHROMA_BLOCKS,
    Levels,
    Macroblock,
    Residual,
    is_coded,
    is_intra,
)
from cython.cimports.bitskip.picture.h264.kernels import Coefficients, Scale
from cython.cimports.bitskip.picture.h264.transform import hadamard_4, scaled
from cython.cimports.bitskip.picture.plane import at, cr_of
from cython.cimports.bitskip.reconstruction.h264.samples import Scaling, Target, scale_4x4
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memset


def scale_422_dc(dc: Coefficients, levels: Levels, scale: Scale) -> None:
    """8.5.11."""
    for row in range(0, 8, 2):
        dc[row], dc[row + 1] = levels[row] + levels[row + 1], levels[row] - levels[row + 1]
    hadamard_4(dc, 0, 2)
    hadamard_4(dc, 1, 2)
    for i in range(8):
        dc[i] = scaled(dc[i], scale.factors[0], scale.shift, 6)


def add_422_residual(target: Target, scaling: Scaling, mb: Macroblock, residual: Residual) -> None:
    dc = cython.declare(int32_t[8])
    for component in range(2):
        upper = mb.coded_blocks >> (CB_BLOCKS + 4 * component) & 15
        lower = mb.coded_blocks >> (LOWER_CHROMA_BLOCKS + 4 * component) & 15
        inter, qp = bool(not is_intra(mb)), mb.chroma_qp[component]
        if is_coded(mb, CB_DC_BLOCK + component):
            scale_422_dc(dc, residual.chroma_dc[component], scale_4x4(scaling, inter, 1 + component, qp + 3))
        elif upper or lower:
            memset(dc, 0, cython.sizeof(dc))
        else:
            continue
        scale = scale_4x4(scaling, inter, 1 + component, qp)
        plane = cr_of(target.chroma) if component else target.chroma
        target.kernels.add_chroma(plane, residual.chroma[component], scale, upper, dc)
        target.kernels.add_chroma(at(plane, 0, 8), residual.lower_chroma[component], scale, lower, dc + 4)

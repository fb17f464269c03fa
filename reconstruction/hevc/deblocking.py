# distutils: extra_compile_args = -finline-limit=1500
"""8.7.2.5: deblocks the edges that have a boundary strength, 16 samples of an edge at a time."""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import address_at, cell_at
from cython.cimports.bitskip.picture.hevc.deblock import BETAS, TCS
from cython.cimports.bitskip.picture.hevc.kernels import EdgeLimits
from cython.cimports.bitskip.picture.hevc.residual import chroma_qp
from cython.cimports.bitskip.picture.plane import at, clip3
from cython.cimports.bitskip.reconstruction.hevc.canvas import (
    HORIZONTAL_EDGE,
    VERTICAL_EDGE,
    Canvas,
    strengths_at,
)
from cython.cimports.bitskip.reconstruction.hevc.deblocking import STRIPE
from cython.cimports.libc.string import memcmp, memset


def is_marked(strengths: cython.p_uchar) -> bool:
    return memcmp(strengths, b"\0\0\0\0", 4) != 0


def filter_edge(canvas: Canvas, direction: int, x: int, y: int) -> None:
    """8.7.2.5.3 and 8.7.2.5.5. QP, and whether a side is intra, hold for 8 samples along an edge."""
    record, strengths = canvas.record, strengths_at(canvas, direction, x, y)
    slice, stride = cython.address(record.tree_units[address_at(record, x, y)].slice), record.tools.width >> 2
    luma = cython.declare(EdgeLimits[4])
    chroma = cython.declare(EdgeLimits[4])
    limits = cython.declare(EdgeLimits)
    memset(luma, 0, cython.sizeof(luma))
    memset(chroma, 0, cython.sizeof(chroma))
    has_chroma = False
    for half in range(2):
        if not strengths[2 * half] | strengths[2 * half + 1]:
            continue
        q = cell_at(record, x, y) + 2 * half * (1 if direction else stride)
        p = q - (stride if direction else 1)
        qp = (p.qp + q.qp + 1) >> 1
        limits.beta = BETAS[clip3(0, 51, qp + slice.beta_offset)]
        limits.keep_p = p.flags & record.tools.unfiltered_flags
        limits.keep_q = q.flags & record.tools.unfiltered_flags
        is_intra = bool(strengths[2 * half] == 2)
        limits.tc = TCS[clip3(0, 53, qp + (2 if is_intra else 0) + slice.tc_offset)]
        for segment in range(2 * half, 2 * half + 2):
            if strengths[segment]:
                luma[segment] = limits
        if is_intra and not (y if direction else x) & 8:
            has_chroma = True
            for plane in range(2):
                index = chroma_qp(qp + record.tools.chroma_qp_offsets[plane]) + 2 + slice.tc_offset
                limits.tc = TCS[clip3(0, 53, index)]
                chroma[2 * plane + half] = limits
    canvas.kernels.filter_luma[direction](at(canvas.planes[0], x, y), luma)
    if has_chroma:
        cb, cr = at(canvas.planes[1], x >> 1, y >> 1), at(canvas.planes[2], x >> 1, y >> 1)
        canvas.kernels.filter_chroma[direction](cb, cr, chroma)


def deblock_stripe(canvas: Canvas, y: int) -> None:
    """After the stripe above. It changes the last three lines of that, and leaves its own last three open."""
    width = canvas.record.tools.width
    strengths, stride = strengths_at(canvas, VERTICAL_EDGE, 0, y), canvas.strength_strides[VERTICAL_EDGE]
    for column in range(width >> 3):
        if is_marked(strengths + column * stride):
            filter_edge(canvas, VERTICAL_EDGE, 8 * column, y)
    for row in range(y, y + STRIPE, 8):
        strengths = strengths_at(canvas, HORIZONTAL_EDGE, 0, row)
        for column in range((width + 15) >> 4):
            if is_marked(strengths + 4 * column):
                filter_edge(canvas, HORIZONTAL_EDGE, 16 * column, row)

"""A macroblock's prediction and residual on their own. Decoding never stores them, so they are made again."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_PCM,
    Macroblock,
    Residual,
    first_block_of,
    is_intra,
)
from cython.cimports.bitskip.picture.h264.dispatch import kernels_for
from cython.cimports.bitskip.picture.h264.kernels import MONOCHROME
from cython.cimports.bitskip.picture.plane import at, cr_of, plane_over, sample
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.intra import AVAILABLE_4X4, AVAILABLE_8X8
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual
from cython.cimports.bitskip.reconstruction.h264.samples import (
    References,
    Scaling,
    Target,
    block_in,
    quadrant_in,
)
from cython.cimports.libc.stdint import uint16_t
from cython.cimports.libc.string import memset


def over_buffer(target: Target, buffer: list[int], depth: int) -> Target:
    scratch = cython.declare(Target, target[0])
    scratch.luma = plane_over(buffer, 16, depth)
    scratch.chroma = at(scratch.luma, 0, 16)
    return scratch


def read_out(values: list[int], scratch: Target, zero: int) -> None:
    for i in range(256):
        values[i] = sample(scratch.luma, i & 15, i >> 4) - zero
    for i in range(64):
        values[256 + i] = sample(scratch.chroma, i & 7, i >> 3) - zero
        values[320 + i] = sample(cr_of(scratch.chroma), i & 7, i >> 3) - zero


def predict_intra(scratch: Target, target: Target, mb: Macroblock, available: int) -> None:
    kernels = target.kernels
    if mb.kind == I_4X4:
        for i in range(16):
            mode, sides = mb.intra_modes[i], AVAILABLE_4X4[available][i]
            kernels.predict_4x4(block_in(scratch.luma, i), block_in(target.luma, i), mode, sides)
    elif mb.kind == I_8X8:
        for i in range(4):
            mode, sides = mb.intra_modes[first_block_of(i)], AVAILABLE_8X8[available][i]
            kernels.predict_8x8(quadrant_in(scratch.luma, i), quadrant_in(target.luma, i), mode, sides)
    else:
        kernels.predict_16x16(scratch.luma, target.luma, mb.intra_16x16_mode, available)
    if target.chroma_format != MONOCHROME:
        kernels.predict_chroma(scratch.chroma, target.chroma, mb.chroma_mode, available)


def export_prediction(
    values: list[int], target: Target, references: References, mb: Macroblock, available: int
) -> None:
    buffer = cython.declare(uint16_t[384])
    memset(buffer, 0, cython.sizeof(buffer))
    scratch = over_buffer(target, buffer, target.luma.depth)
    if not is_intra(mb):
        predict_inter(cython.address(scratch), references, mb)
    elif mb.kind != I_PCM:
        predict_intra(cython.address(scratch), target, mb, available)
    read_out(values, cython.address(scratch), 0)
    if target.chroma_format == MONOCHROME:
        for i in range(256, 384):
            values[i] = 1 << (target.luma.depth - 1)


def export_residual(
    values: list[int], target: Target, scaling: Scaling, mb: Macroblock, residual: Residual
) -> None:
    """Adds it to mid-grey samples of 16 bits, where no legal residual is clipped."""
    if mb.kind == I_PCM:
        for i in range(384):
            values[i] = 0 if target.chroma_format == MONOCHROME and i >= 256 else residual.pcm[i]
        return
    buffer = cython.declare(uint16_t[384])
    for i in range(384):
        buffer[i] = 32768
    scratch = over_buffer(target, buffer, 16)
    scratch.kernels = kernels_for(16)
    add_residual(cython.address(scratch), scaling, mb, residual)
    read_out(values, cython.address(scratch), 32768)

"""A macroblock's prediction and residual on their own. Decoding never stores them, so they are made again."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_PCM,
    Levels,
    Macroblock,
    Residual,
    first_block_of,
    is_intra,
)
from cython.cimports.bitskip.picture.h264.dispatch import kernels_for
from cython.cimports.bitskip.picture.h264.formats import chroma_height, chroma_width
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422, MONOCHROME
from cython.cimports.bitskip.picture.plane import cr_of, sample
from cython.cimports.bitskip.reconstruction.h264.formats.lossless import bypassed_residual
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.intra import AVAILABLE_4X4, AVAILABLE_8X8, predict_chroma
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual
from cython.cimports.bitskip.reconstruction.h264.samples import (
    References,
    Scaling,
    Target,
    block_in,
    quadrant_in,
)
from cython.cimports.bitskip.reconstruction.h264.scratch import MACROBLOCK_SAMPLES, over_buffer
from cython.cimports.libc.stdint import uint16_t
from cython.cimports.libc.string import memset


def read_out(values: Levels, target: Target, zero: int) -> None:
    for i in range(256):
        values[i] = sample(target.luma, i & 15, i >> 4) - zero
    width, height = chroma_width(target.chroma_format), chroma_height(target.chroma_format)
    for y in range(height):
        for x in range(width):
            values[256 + y * width + x] = sample(target.chroma, x, y) - zero
            values[256 + (height + y) * width + x] = sample(cr_of(target.chroma), x, y) - zero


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
    if target.chroma_format <= CHROMA_422:
        predict_chroma(scratch.chroma, target, mb.chroma_mode, available)


def export_prediction(
    values: Levels, target: Target, references: References, mb: Macroblock, available: int
) -> None:
    buffer = cython.declare(uint16_t[MACROBLOCK_SAMPLES])
    memset(buffer, 0, cython.sizeof(buffer))
    scratch = over_buffer(target, buffer)
    if not is_intra(mb):
        predict_inter(cython.address(scratch), references, mb)
    elif mb.kind != I_PCM:
        predict_intra(cython.address(scratch), target, mb, available)
    read_out(values, cython.address(scratch), 0)
    if target.chroma_format == MONOCHROME:
        for i in range(256, 384):
            values[i] = 1 << (target.luma.depth - 1)


def export_residual(
    values: Levels, target: Target, scaling: Scaling, mb: Macroblock, residual: Residual
) -> None:
    """Adds it to mid-grey samples of 16 bits, where no legal residual is clipped."""
    rows = chroma_height(target.chroma_format)
    if mb.kind == I_PCM:
        for i in range(256 + 16 * rows):
            values[i] = 0 if target.chroma_format == MONOCHROME and i >= 256 else residual.pcm[i]
        return
    if mb.is_lossless:
        bypassed_residual(values, mb, residual, rows)
        return
    buffer = cython.declare(uint16_t[MACROBLOCK_SAMPLES])
    for i in range(256 + 16 * rows):
        buffer[i] = 32768
    deep = cython.declare(Target, target[0])
    deep.luma.depth = deep.chroma.depth = 16
    scratch = over_buffer(cython.address(deep), buffer)
    scratch.kernels = kernels_for(16)
    add_residual(cython.address(scratch), scaling, mb, residual)
    read_out(values, cython.address(scratch), 32768)

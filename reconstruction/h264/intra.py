"""Reconstructs intra macroblocks from their records (8.3)."""

from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_PCM,
    Macroblock,
    PcmSamples,
    Residual,
    first_block_of,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.formats import chroma_height
from cython.cimports.bitskip.picture.h264.intra_macroblocks import predict_any_chroma
from cython.cimports.bitskip.picture.h264.intra_modes import (
    BLOCK_MODES,
    allowed_16x16_modes,
    allowed_block_modes,
    allowed_chroma_modes,
)
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422
from cython.cimports.bitskip.picture.h264.partial_availability import (
    AVAILABILITY_COUNT,
    LEFT_CORNERS,
    LOWER_LEFT_HALF,
    PARTLY_LEFT,
    UPPER_LEFT_HALF,
)
from cython.cimports.bitskip.picture.plane import Plane, cr_of, set_sample
from cython.cimports.bitskip.reconstruction.h264.intra import AVAILABLE_4X4, AVAILABLE_8X8
from cython.cimports.bitskip.reconstruction.h264.residual import add_chroma_residual, add_luma_residual
from cython.cimports.bitskip.reconstruction.h264.samples import (
    Scaling,
    Target,
    block_in,
    quadrant_in,
    scale_4x4,
    scale_8x8,
)


def side_of(x: int, y: int, across: int) -> int:
    """Table 6-3: the neighbouring macroblock that holds a block outside the current one."""
    if y < 0:
        return TOP_LEFT if x < 0 else TOP if x < across else TOP_RIGHT
    return LEFT if x < 0 else 0


def available_to_block(available: int, x: int, y: int, across: int) -> int:
    """6.4.11.4: a neighbour inside the macroblock is available if it comes earlier."""
    found = 0
    for i in range(4):
        other_x, other_y = x - 1 + max(i - 1, 0), y - (i > 0)
        if 0 <= other_x < across and other_y >= 0:
            usable = bool(raster_block(4 * other_y + other_x) < raster_block(4 * y + x))
        elif other_x < 0 <= other_y:
            half = UPPER_LEFT_HALF if 2 * other_y < across else LOWER_LEFT_HALF
            usable = bool(available & (LEFT | half | (LEFT_CORNERS if other_y < y else 0)))
        else:
            usable = bool(available & side_of(other_x, other_y, across))
        if usable:
            found |= side_of(other_x - x, other_y - y, 1)
    return found


def fill_availability() -> None:
    for available in range(AVAILABILITY_COUNT):
        if available & LEFT and available & PARTLY_LEFT:  # never both
            continue
        for i in range(16):
            AVAILABLE_4X4[available][i] = available_to_block(available, i & 3, i >> 2, 4)
        for i in range(4):
            AVAILABLE_8X8[available][i] = available_to_block(available, i & 1, i >> 1, 2)


fill_availability()


def allows(modes: int, mode: int) -> bool:
    return mode < BLOCK_MODES and modes >> mode & 1 != 0


def reconstruct_intra_4x4(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int, block: int
) -> bool:
    """8.3.1, for the block with this raster index."""
    sides = AVAILABLE_4X4[available][block]
    if not allows(allowed_block_modes(sides), mb.intra_modes[block]):
        return False
    place = block_in(target.luma, block)
    target.kernels.predict_4x4(place, place, mb.intra_modes[block], sides)
    if is_coded(mb, block):
        target.kernels.add_4x4(place, residual.luma + 16 * block, scale_4x4(scaling, False, 0, mb.qp))
    return True


def reconstruct_intra_8x8(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int, quadrant: int
) -> bool:
    """8.3.2."""
    sides, block = AVAILABLE_8X8[available][quadrant], first_block_of(quadrant)
    if not allows(allowed_block_modes(sides), mb.intra_modes[block]):
        return False
    place = quadrant_in(target.luma, quadrant)
    target.kernels.predict_8x8(place, place, mb.intra_modes[block], sides)
    if is_coded(mb, block):
        target.kernels.add_8x8(place, residual.luma + 64 * quadrant, scale_8x8(scaling, False, mb.qp))
    return True


def predict_chroma(prediction: Plane, target: Target, mode: int, available: int) -> None:
    if target.chroma_format == CHROMA_422 or available & PARTLY_LEFT:
        predict_any_chroma(prediction, target.chroma, chroma_height(target.chroma_format), mode, available)
    else:
        target.kernels.predict_chroma(prediction, target.chroma, mode, available)


def reconstruct_intra_chroma(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int
) -> bool:
    """8.3.4."""
    if target.chroma_format > CHROMA_422:
        return True
    if not allows(allowed_chroma_modes(available), mb.chroma_mode):
        return False
    predict_chroma(target.chroma, target, mb.chroma_mode, available)
    add_chroma_residual(target, scaling, mb, residual)
    return True


def put_samples(block: Plane, samples: PcmSamples, width: int, height: int) -> None:
    for y in range(height):
        for x in range(width):
            set_sample(block, x, y, samples[width * y + x])


def reconstruct_intra(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int
) -> bool:
    if mb.kind == I_PCM:
        put_samples(target.luma, residual.pcm, 16, 16)
        if target.chroma_format <= CHROMA_422:
            height = chroma_height(target.chroma_format)
            put_samples(target.chroma, residual.pcm + 256, 8, height)
            put_samples(cr_of(target.chroma), residual.pcm + 256 + 8 * height, 8, height)
        return True
    if mb.kind == I_4X4:
        for index in range(16):
            if not reconstruct_intra_4x4(target, scaling, mb, residual, available, raster_block(index)):
                return False
    elif mb.kind == I_8X8:
        for quadrant in range(4):
            if not reconstruct_intra_8x8(target, scaling, mb, residual, available, quadrant):
                return False
    elif allows(allowed_16x16_modes(available), mb.intra_16x16_mode):
        target.kernels.predict_16x16(target.luma, target.luma, mb.intra_16x16_mode, available)
        add_luma_residual(target, scaling, mb, residual)
    else:
        return False
    return reconstruct_intra_chroma(target, scaling, mb, residual, available)

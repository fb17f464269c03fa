"""Makes up the macroblocks that no slice gave. They keep NO_SLICE, which marks them as concealed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    NO_SLICE,
    P_SKIP,
    Macroblock,
    Vector,
    clear_macroblock,
    is_intra,
    vector_of,
)
from cython.cimports.bitskip.picture.h264.kernels import MONOCHROME
from cython.cimports.bitskip.picture.plane import Plane, at, cr_of, sample, set_sample
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.samples import (
    DEFAULT_WEIGHTS,
    FRAME,
    Picture,
    References,
    Target,
    aim_at,
    chroma_at,
    record_at,
)
from cython.cimports.bitskip.reconstruction.h264.slice_references import view_of
from cython.cimports.bitskip.reconstruction.progress import await_lines

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.concealment import SCENE_CHANGE

    from bitskip.reconstruction.h264.pictures import DecodedPicture, Reference

SIDES_X = [-1, 0, 1, 0]
SIDES_Y = [0, -1, 0, 1]


def conceal(decoded: DecodedPicture, structure: int, stand_in: Reference | None) -> list[int]:
    """From an earlier picture if it is alike, else from the samples around. Returns the addresses."""
    picture = earlier = view_of(decoded, structure)
    has_earlier = cython.declare(cython.bint, False)
    if stand_in and stand_in.picture:
        earlier, has_earlier = view_of(stand_in.picture, stand_in.structure), True
    with cython.nogil:
        has_earlier = has_earlier and looks_alike(picture, earlier)
        for y in range(picture.height_in_mbs):
            for x in range(picture.width_in_mbs):
                if is_decoded(picture, x, y):
                    continue
                if has_earlier:
                    copy_moved(picture, earlier, x, y)
                else:
                    interpolate_hole(picture, x, y)
    return forget_holes(decoded, structure)


def forget_holes(decoded: DecodedPicture, structure: int) -> list[int]:
    """Clears their records, which direct prediction and block data read. Returns the addresses."""
    picture, addresses = view_of(decoded, structure), []
    for y in range(picture.height_in_mbs):
        for x in range(picture.width_in_mbs):
            mb = record_at(picture, x, y)
            if mb.slice == NO_SLICE:
                forget(mb)
                mb.is_field = picture.structure != FRAME
                addresses.append(mb - view_of(decoded, FRAME).macroblocks)
    return addresses


def forget(mb: Macroblock) -> None:
    clear_macroblock(mb)
    mb.kind = P_SKIP
    mb.qp = 0


def is_decoded(picture: Picture, x: int, y: int) -> bool:
    inside = bool(0 <= x < picture.width_in_mbs and 0 <= y < picture.height_in_mbs)
    return inside and record_at(picture, x, y).slice != NO_SLICE


def looks_alike(picture: Picture, earlier: Picture) -> bool:
    """Judged by a diagonal of each intra macroblock; inter macroblocks speak for themselves."""
    await_lines(earlier.progress, 16 * picture.height_in_mbs)
    excess = cython.declare(cython.longlong, 0)
    for y in range(picture.height_in_mbs):
        for x in range(picture.width_in_mbs):
            if not is_decoded(picture, x, y):
                continue
            excess -= 16 * SCENE_CHANGE << (picture.luma.depth - 8)
            if not is_intra(record_at(picture, x, y)):
                continue
            for i in range(16):
                excess += abs(
                    sample(picture.luma, 16 * x + i, 16 * y + i)
                    - sample(earlier.luma, 16 * x + i, 16 * y + i)
                )
    return excess <= 0


def guess_vector(picture: Picture, x: int, y: int) -> Vector:
    """The mean of the vectors into the first reference picture in the four decoded neighbours."""
    total_x = total_y = count = 0
    for side in range(4):
        other_x, other_y = x + SIDES_X[side], y + SIDES_Y[side]
        if is_decoded(picture, other_x, other_y):
            other = record_at(picture, other_x, other_y)
            if other.ref_idx[0][0] == 0 and other.is_field == (picture.structure != FRAME):
                total_x += other.vectors[0][0].x
                total_y += other.vectors[0][0].y
                count += 1
    return vector_of(total_x // max(count, 1), total_y // max(count, 1))


def copy_moved(picture: Picture, earlier: Picture, x: int, y: int) -> None:
    mb, references, target = cython.declare(Macroblock), cython.declare(References), cython.declare(Target)
    forget(cython.address(mb))
    mb.ref_idx[0][0] = 0
    mb.vectors[0][0] = guess_vector(picture, x, y)
    references.pictures[0][0] = earlier
    references.weighting = DEFAULT_WEIGHTS
    aim_at(cython.address(target), picture, x, y)
    predict_inter(cython.address(target), cython.address(references), cython.address(mb))


def interpolate_hole(picture: Picture, x: int, y: int) -> None:
    """Holes are filled in raster order, so what lies above and to the left has samples."""
    below = 1
    while y + below < picture.height_in_mbs and not is_decoded(picture, x, y + below):
        below += 1
    if y + below == picture.height_in_mbs:
        below = 0
    has_left = is_decoded(picture, x - 1, y)
    blend(at(picture.luma, 16 * x, 16 * y), 16, 16, has_left, y > 0, 16 * below)
    if picture.chroma_format != MONOCHROME:
        chroma = chroma_at(picture, 16 * x, 16 * y)
        width, height = 16 >> picture.chroma_shift_x, 16 >> picture.chroma_shift_y
        blend(chroma, width, height, has_left, y > 0, height * below)
        blend(cr_of(chroma), width, height, has_left, y > 0, height * below)


def blend(block: Plane, width: int, height: int, has_left: bool, has_top: bool, below: int) -> None:
    """Weighs the samples above, to the left and `below` lines down (0 for none) by their nearness."""
    for y in range(height):
        for x in range(width):
            top = 65536 // (y + 1) if has_top else 0
            left = 65536 // (x + 1) if has_left else 0
            bottom = 65536 // (below - y) if below else 0
            total = top * sample(block, x, -1) if top else 0
            total += left * sample(block, -1, y) if left else 0
            total += bottom * sample(block, x, below) if bottom else 0
            weight = top + left + bottom
            set_sample(block, x, y, (total + weight // 2) // weight if weight else 1 << (block.depth - 1))

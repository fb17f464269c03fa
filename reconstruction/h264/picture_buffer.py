"""The memory of one picture: padded planes, and a record for each macroblock."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE, Macroblock
from cython.cimports.bitskip.picture.h264.dispatch import kernels_for
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_420, MONOCHROME
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import (
    Plane,
    at,
    cr_of,
    plane_over,
    sample,
    sample_shift,
    set_sample,
)
from cython.cimports.bitskip.reconstruction.h264.samples import PADDING, Picture
from cython.cimports.bitskip.reconstruction.progress import (
    Progress,
    close_progress,
    open_progress,
    publish_lines,
)
from cython.cimports.libc.string import memcpy

from bitskip.picture.frame import sample_type
from bitskip.picture.memory import CACHE_LINE, Array, aligned_zeros


def padded_width(width: int) -> int:
    """Whole cache lines, and an odd number of them, so that a column spreads over all of the cache's sets."""
    return ((width + 2 * PADDING + CACHE_LINE - 1) // CACHE_LINE | 1) * CACHE_LINE


class PictureBuffer:
    """Owns a `Picture`. `planes` are NumPy views of its Y, Cb and Cr, without the padding."""

    picture: Picture
    progress: Progress
    memory: Array
    records: Array
    planes: tuple[Array, ...]

    def __cinit__(self) -> None:
        open_progress(cython.address(self.progress))

    def __init__(self, width_in_mbs: int, height_in_mbs: int, depth: int, monochrome: bool = False) -> None:
        width, height = 16 * width_in_mbs, 16 * height_in_mbs
        columns, luma_rows = padded_width(width), height + 2 * PADDING
        self.memory = aligned_zeros(luma_rows * 3 // 2 + 1, columns, sample_type(depth))
        self.records = np.zeros((height_in_mbs, width_in_mbs, cython.sizeof(Macroblock)), np.uint8)
        chroma = self.memory[luma_rows + PADDING // 2 :, PADDING // 2 :][: height // 2]
        luma = self.memory[PADDING:, PADDING:][:height, :width]
        self.planes = (luma, chroma[:, : width // 2], chroma[:, columns // 2 :][:, : width // 2])
        if monochrome:
            self.memory[luma_rows:] = 1 << (depth - 1)

        picture = cython.address(self.picture)
        picture.kernels = kernels_for(depth)
        picture.luma = plane_over(address_of(luma), columns, depth)
        picture.chroma = at(picture.luma, -(PADDING // 2), luma_rows - PADDING // 2)
        picture.macroblocks = cython.cast(cython.pointer(Macroblock), address_of(self.records))
        self.progress.height = height
        picture.progress = cython.address(self.progress)
        picture.width_in_mbs, picture.height_in_mbs = width_in_mbs, height_in_mbs
        picture.record_stride = width_in_mbs
        picture.chroma_format = MONOCHROME if monochrome else CHROMA_420
        picture.chroma_shift_x = picture.chroma_shift_y = 1
        self.reset()

    def __dealloc__(self) -> None:
        close_progress(cython.address(self.progress))

    def reset(self) -> None:
        """Makes it ready for another picture: no macroblock decoded, no line published. The samples stay."""
        self.progress.lines = 0
        for address in range(self.picture.width_in_mbs * self.picture.height_in_mbs):
            self.picture.macroblocks[address].slice = NO_SLICE

    def publish(self) -> None:
        """Pads and publishes the whole picture as it stands, so that nobody waits for it any longer."""
        pad_lines(cython.address(self.picture), 0, 16 * self.picture.height_in_mbs)
        publish_lines(cython.address(self.progress), 16 * self.picture.height_in_mbs)

    def load(self, planes: tuple[Array, ...]) -> None:
        """Copies Y, Cb and Cr in. Where they are smaller than the picture, their edges are repeated."""
        for own, given in zip(self.planes, planes, strict=True):
            height, width = given.shape
            own[:height, :width] = given
            own[:height, width:] = given[:, width - 1 :]
            own[height:] = own[height - 1]

    def crop(self, left: int, top: int, width: int, height: int) -> tuple[Array, ...]:
        """Copies of Y, Cb and Cr within a rectangle of luma samples."""
        y, cb, cr = self.planes
        chroma = slice(top // 2, top // 2 + (height + 1) // 2), slice(left // 2, left // 2 + (width + 1) // 2)
        return y[top : top + height, left : left + width].copy(), cb[chroma].copy(), cr[chroma].copy()


def repeat_sample(plane: Plane, value: int, count: int) -> None:
    for x in range(count):
        set_sample(plane, x, 0, value)


def pad_plane(plane: Plane, width: int, height: int, padding: int, first: int, end: int) -> None:
    for y in range(first, end):
        repeat_sample(at(plane, -padding, y), sample(plane, 0, y), padding)
        repeat_sample(at(plane, width, y), sample(plane, width - 1, y), padding)
    size = (width + 2 * padding) << sample_shift(plane.depth)
    for y in range(padding):
        if first == 0:
            memcpy(at(plane, -padding, -1 - y).samples, at(plane, -padding, 0).samples, size)
        if end == height:
            memcpy(at(plane, -padding, height + y).samples, at(plane, -padding, height - 1).samples, size)


def pad_lines(picture: Picture, first: int, end: int) -> None:
    """Repeats the edge samples of a range of luma lines, and of their chroma, into the padding."""
    width, height = picture.width_in_mbs, picture.height_in_mbs
    pad_plane(picture.luma, 16 * width, 16 * height, PADDING, first, end)
    pad_plane(picture.chroma, 8 * width, 8 * height, PADDING // 2, first >> 1, end >> 1)
    pad_plane(cr_of(picture.chroma), 8 * width, 8 * height, PADDING // 2, first >> 1, end >> 1)

"""A reconstructed picture with its half samples, finished row by row so that the next picture can start."""

from typing import Any

import cython
import numpy as np
from cython.cimports.bitskip.encoder.h264.context import SEARCH_MARGIN, Quarters
from cython.cimports.bitskip.encoder.h264.prior_distortion import PriorDistortion
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample_shift
from cython.cimports.bitskip.reconstruction.h264.deblocking import finish_row
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import PADDING, Picture
from cython.cimports.bitskip.reconstruction.progress import publish_lines

from bitskip.picture.memory import aligned_zeros


def averaged_positions(x: int, y: int) -> list[tuple[int, int]]:
    """8.4.2.2.1: a quarter sample is the mean of two on the half-sample grid. All are in quarter samples."""
    if x % 2 and y % 2:
        return [(2, (y + 1) & 4), ((x + 1) & 4, 2)]
    return [(x - x % 2, y - y % 2), (x + x % 2, y + y % 2)]


class ReferencePicture:
    buffer: PictureBuffer
    halves: Plane
    quarters: Quarters
    priors: PriorDistortion
    prior_memory: Any
    memory: Any

    def __init__(self, width_in_mbs: int, height_in_mbs: int, depth: int, with_halves: bool) -> None:
        self.buffer = PictureBuffer(width_in_mbs, height_in_mbs, depth)
        self.prior_memory = np.zeros(width_in_mbs * height_in_mbs * cython.sizeof(PriorDistortion), np.uint8)
        self.priors = cython.cast(cython.pointer(PriorDistortion), address_of(self.prior_memory))
        whole = self.quarters.whole = self.buffer.picture.luma
        if with_halves:
            rows, columns = 16 * height_in_mbs + 2 * PADDING, whole.stride >> sample_shift(depth)
            self.memory = aligned_zeros(3 * rows, columns, self.buffer.planes[0].dtype)
            for plane in range(3):
                top = at(plane_over(address_of(self.memory), columns, depth), 0, plane * rows)
                self.halves[plane] = at(top, PADDING, PADDING)
            for fraction in range(16):
                for side, (x, y) in enumerate(averaged_positions(fraction % 4, fraction // 4)):
                    grid = whole
                    if (x | y) & 2:
                        grid = self.halves[cython.cast(cython.int, x // 2 % 2 + (y & 2) - 1)]
                    self.quarters.pairs[fraction][side] = at(grid, x // 4, y // 4).samples

    def renew_half_samples(self) -> None:
        """After the finished picture has been changed."""
        if self.memory is not None:
            picture = cython.address(self.buffer.picture)
            fill_halves(picture, self.halves, -SEARCH_MARGIN, 16 * picture.height_in_mbs + SEARCH_MARGIN)

    def release(self) -> None:
        """Lets go of those who wait for its lines, finished or not."""
        publish_lines(self.buffer.picture.progress, 16 * self.buffer.picture.height_in_mbs)


def complete_row(picture: Picture, halves: Plane, y: int) -> int:
    """Deblocks a row, and with `halves` makes its half samples. Gives how many lines are final."""
    lines = finish_row(picture, y)
    if halves:
        is_last = bool(y + 1 == picture.height_in_mbs)
        lines = lines if is_last else 16 * y + 8  # the filter's taps reach three lines down
        first = 16 * y - 8 if y else -SEARCH_MARGIN
        fill_halves(picture, halves, first, lines + SEARCH_MARGIN if is_last else lines)
    return lines


def fill_halves(picture: Picture, halves: Plane, first: int, end: int) -> None:
    starts = cython.declare(Plane[3])
    for plane in range(3):
        starts[plane] = at(halves[plane], -SEARCH_MARGIN, first)
    width = 16 * picture.width_in_mbs + 2 * SEARCH_MARGIN
    picture.kernels.make_half_samples(starts, at(picture.luma, -SEARCH_MARGIN, first), width, end - first)

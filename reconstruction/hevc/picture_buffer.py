"""What is kept of a decoded picture: its samples, its motion, and how far they are final."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.hevc.record import UNUSED, Motion
from cython.cimports.bitskip.picture.hevc.samples import Samples
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.progress import (
    await_lines,
    close_progress,
    open_progress,
    publish_lines,
)

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.hevc.picture_buffer import Picture

    from bitskip.picture.memory import Array


class PictureBuffer:
    picture: Picture
    samples: Samples
    motion: Array

    def __cinit__(self) -> None:
        open_progress(cython.address(self.picture.progress))

    def __init__(self, width: int, height: int, luma_depth: int, chroma_depth: int) -> None:
        self.samples = Samples(width, height, luma_depth, chroma_depth)
        self.motion = np.empty(((height + 15) // 16, (width + 15) // 16, cython.sizeof(Motion)), np.int8)
        picture = cython.address(self.picture)
        picture.planes, picture.width, picture.progress.height = self.samples.planes, width, height
        picture.motion.blocks = cython.cast(cython.pointer[Motion], address_of(self.motion))
        picture.motion.columns = self.motion.shape[1]

    def __dealloc__(self) -> None:
        close_progress(cython.address(self.picture.progress))

    def reset(self) -> None:
        """Makes it ready for another picture: all intra, and no line published. The samples stay."""
        self.picture.progress.lines = 0
        self.motion.fill(UNUSED)

    def publish(self) -> None:
        """The whole picture as it stands, so that nobody waits for it any longer."""
        publish_lines(cython.address(self.picture.progress), self.picture.progress.height)

    def wait(self) -> None:
        with cython.nogil:
            await_lines(cython.address(self.picture.progress), self.picture.progress.height)

"""What takes a slice's records as they are decoded. Behind it, the decoder need not load any writer."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.macroblock import Macroblock, Residual
    from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
    from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters

    from bitskip.bitstream.rbsp import Bits


class RecordSink:
    def start(self, slice: SliceParameters, header: Bits, qp: int, size: int) -> int:
        """`header` is without the flags that ABS adds, `qp` is its QP'Y, and `size` the bytes to expect."""
        raise NotImplementedError

    def add(self, mb: Macroblock, around: Neighbours, residual: Residual, address: int) -> None:
        """The levels are at their true places."""

from libc.stdint cimport uint64_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef void read_plane(SliceParser* parser, int plane) noexcept nogil
cdef void read_plane_with_cabac(SliceParser* parser, int plane) noexcept nogil

cdef uint64_t flags_for_8x8(const SliceParser* parser, const Macroblock* other, uint64_t flags) noexcept nogil

from libc.stdint cimport uint32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Picture

# As `deblock_row` and `finish_row`, with `y` in pairs.
cdef void deblock_pairs(const Picture* frame, int y) noexcept nogil
cdef int finish_pairs(const Picture* frame, int y) noexcept nogil

cdef void deblock_paired(const Picture* frame, int x, int y, int is_bottom) noexcept nogil
cdef uint32_t mixed_bS(const Macroblock* mb, const Macroblock* other, int is_bottom, int half) noexcept nogil
cdef Plane half_of(Plane plane, int height, bint is_field, int half) noexcept nogil
cdef void copy_lines(Plane target, Plane source, int count) noexcept nogil
cdef Plane every_other(Plane plane) noexcept nogil
cdef void filter_mixed_left(
    const Picture* frame, Plane luma, Plane chroma, const Macroblock* mb, const Macroblock* left_pair, int is_bottom
) noexcept nogil

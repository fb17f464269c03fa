from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters

cdef const Macroblock* find_colocated(
    Macroblock* stand_in, const Colocation* colocation, const SliceParameters* slice, int place, bint is_field
) noexcept nogil

cdef void copy_corner(Macroblock* stand_in, int quadrant, const Macroblock* source, int row) noexcept nogil

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.h264.writing cimport SliceWriter

cdef bint implies_first_reference(const SliceParameters* slice, const Macroblock* mb) noexcept nogil
cdef void write_inter_prediction(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_ref_idx(SliceWriter* writer, const Macroblock* mb, const Neighbours* around, int list, int quadrant) noexcept nogil
cdef void write_mvd(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, int list, int block, int shape
) noexcept nogil

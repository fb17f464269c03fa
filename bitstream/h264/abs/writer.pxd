from bitskip.bitstream.h264.abs.syntax cimport ModeList
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.writing cimport SliceWriter

cdef void write_joint_type(SliceWriter* writer, const Macroblock* mb) noexcept nogil
cdef void write_rank(SliceWriter* writer, const ModeList* list, int mode) noexcept nogil
cdef void write_late_modes(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const ModeList* lists
) noexcept nogil
cdef int bin_cost(const SliceWriter* writer, int context, int value) noexcept nogil
cdef void price_modes(const SliceWriter* writer, const ModeList* list, int predicted, int* costs, int precision) noexcept nogil
cdef void scan_by_mode(Residual* residual, const Macroblock* mb) noexcept nogil

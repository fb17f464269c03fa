cimport cython

from bitskip.bitstream.h264.abs.syntax cimport ModeList
from bitskip.picture.plane cimport Plane

cdef enum:
    TOOL_LEAD = 16  # a tool gives no costs, so its contexts take this lead

cdef struct Question:  # about one block of Intra 4x4 or 8x8
    Plane place
    Plane predictions  # each mode's as one row; a tool may replace them
    int available
    int x
    int y
    int size
    int qp  # QP'Y
    int predicted_mode


@cython.final
cdef class ToolCalls:
    cdef object intra_modes, predict, checks, array, sample_type
    cdef readonly object error

    cdef void ask(self, const Question* question, ModeList* list) noexcept with gil
    cdef object describe(self, const Question* question)
    cdef bint replace_predictions(self, const Question* question, block) except -1
    cdef int fill_list(self, ModeList* list, int allowed, block) except -1

from bitskip.picture.plane cimport field_of
from bitskip.reconstruction.h264.samples cimport TOP_FIELD, Picture


cdef inline Picture field_view(const Picture* frame, int structure) noexcept nogil:
    # Every other line, and every other row of records.
    cdef Picture field = frame[0]
    cdef int is_bottom = structure - TOP_FIELD
    field.luma = field_of(frame.luma, is_bottom)
    field.chroma = field_of(frame.chroma, is_bottom)
    field.macroblocks += is_bottom * frame.record_stride
    field.record_stride *= 2
    field.height_in_mbs >>= 1
    field.structure = structure
    return field

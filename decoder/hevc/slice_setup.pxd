from bitskip.bitstream.hevc.motion.candidates cimport InterSlice, MotionField
from bitskip.reconstruction.hevc.inter cimport References
from bitskip.reconstruction.hevc.picture_buffer cimport Picture

cdef Picture* picture_of(object decoded) except NULL
cdef void set_slots(References* references, MotionField* own, list slots, object order_count) except *
cdef void set_lists(InterSlice* inter, object segment, list slots, object order_count) except *
cdef void set_weights(References* references, object segment, object sps) except *

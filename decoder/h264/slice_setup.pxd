from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.reconstruction.h264.samples cimport References

cdef int set_parameters(SliceParameters* parameters, object coded) except -1
cdef int set_weights(References* references, object coded, object order_count) except -1

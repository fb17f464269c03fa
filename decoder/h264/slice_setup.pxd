from bitskip.bitstream.h264.parser cimport Colocation, SliceParameters
from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport Picture, References

cdef const Picture* picture_of(object picture) except NULL
cdef int set_parameters(SliceParameters* parameters, object coded, list reference_indices) except -1
cdef int set_references(References* references, object coded, object order_count) except -1
cdef int set_explicit_weights(References* references, object header) except -1
cdef int set_colocation(Colocation* colocated, object coded, object order_count, bint tolerant) except -1

from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport Picture, References

cdef const Picture* picture_of(object picture) except NULL
cdef const Picture* view_of(object picture, int structure) except NULL
cdef int identity_of(object reference, list reference_indices) except -2
cdef int set_lists(SliceParameters* parameters, list lists, list reference_indices) except -1
cdef int set_references(References* references, list lists) except -1
cdef int set_implicit_weights(References* references, list lists, object order_count) except -1
cdef int set_explicit_weights(References* references, object header) except -1
cdef int set_colocation(Colocation* colocation, list lists, object order_count, bint spatial, bint tolerant) except -1

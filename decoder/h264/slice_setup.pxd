from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.reconstruction.h264.samples cimport Picture, References, Scaling
from bitskip.reconstruction.h264.switching cimport Switching

cdef struct SliceView:  # a slice as the macroblocks of a frame, or of one field, see it
    SliceParameters parameters
    References references
    Colocation colocation

cdef struct SliceSetup:
    SliceView views[3]  # by structure; only MBAFF has more than one
    Scaling scaling[3]  # by colour plane, each with its own lists in the place of luma's
    uint8_t chroma_qps[88][2]  # by QP'Y
    int lossless_qp  # the QP'Y at which the transform is bypassed, or -1
    int qp  # QP'Y
    uint8_t filter_idc
    int filter_offset_a
    int filter_offset_b
    bint is_switching
    Switching switching

cdef int take_sets(SliceSetup* setup, object sets) except -1
cdef int take_header(SliceSetup* setup, object coded, object picture, bint tolerant) except -1

cdef int set_view(SliceView* view, object coded, object picture, int structure, bint tolerant) except -1
cdef int set_parameters(SliceParameters* parameters, object coded, const Picture* picture) except -1
cdef int set_weights(References* references, object coded, list lists, object order_count) except -1

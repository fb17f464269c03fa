from libc.stdint cimport int32_t, uint8_t

from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Scaling, Target

cdef void read_abs_macroblock(SliceParser* parser, const Target* target, int chroma_qp) noexcept nogil
cdef bint decode_late_modes(SliceParser* parser, const Target* target, const Scaling* scaling) noexcept nogil

cdef bint read_type(SliceParser* parser, const Target* target) noexcept nogil
cdef void put_prediction(Plane place, Plane blocks, int mode, int size) noexcept nogil
cdef void undo_scan(int32_t* levels, const uint8_t* sent_at, int count) noexcept nogil

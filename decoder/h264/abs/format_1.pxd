from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.reconstruction.h264.samples cimport Scaling, Target

cdef bint decode_abs_blocks(SliceParser* parser, const Target* target, const Scaling* scaling) noexcept nogil

from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.decoder.h264.slice_setup cimport SliceSetup
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

cdef void decode_record(
    SliceParser* parser, const SliceSetup* setup, const Target* target, const References* references, int plane
) noexcept nogil
cdef void reconstruct(SliceParser* parser, const SliceSetup* setup, const Target* target, int plane) noexcept nogil

cdef bint reconstruct_plane(
    SliceParser* parser, const SliceSetup* setup, const Target* target, const Scaling* scaling
) noexcept nogil
cdef void hide_si_neighbours(SliceParser* parser) noexcept nogil

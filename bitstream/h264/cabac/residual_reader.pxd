from libc.stdint cimport uint8_t

from bitskip.bitstream.cabac.decoding cimport ArithmeticDecoder
from bitskip.bitstream.h264.cabac.contexts cimport BlockContexts, CodedAround, States
from bitskip.bitstream.h264.parser cimport Name, SliceParser
from bitskip.bitstream.h264.residual_blocks cimport Block
from bitskip.bitstream.trace cimport TraceLog

ctypedef uint8_t* Positions

cdef void read_cabac_residual(SliceParser* parser, States states, CodedAround around) noexcept nogil

cdef int traced_at(SliceParser* parser, TraceLog* trace, const ArithmeticDecoder* engine, Name name, int value) noexcept nogil
cdef int read_significance_map(
    SliceParser* parser, TraceLog* trace, ArithmeticDecoder* engine, States states,
    const BlockContexts* contexts, int size, Positions positions
) noexcept nogil
cdef void read_block(SliceParser* parser, States states, const Block* block, TraceLog* trace) noexcept nogil

# The state of writing one slice's records. The same code writes them, or only counts what they would take.
from libc.stdint cimport int64_t, uint32_t

from bitskip.bitstream.cabac.bins cimport BIN_COSTS, BIN_STEPS, ONE_BIT
from bitskip.bitstream.cabac.encoding cimport ArithmeticEncoder, encode_bypass, encode_decision, encoded_bits
from bitskip.bitstream.h264.abs.syntax cimport Surroundings
from bitskip.bitstream.h264.cabac.contexts cimport MvdSizes, MvdsAround, States
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.writer cimport BitWriter, write_bits

cdef struct BitCounts:  # by class of syntax
    int64_t header
    int64_t modes
    int64_t vectors
    int64_t residual

cdef struct SliceWriter:
    const SliceParameters* slice
    BitWriter bits  # under CABAC it serves the slice header and PCM samples
    ArithmeticEncoder engine
    States states
    bint is_counting  # then the engine and the contexts stay as they are, and bins add to `rate`
    int rate  # in ONE_BIT
    int qp  # QP'Y
    int qp_delta  # of the previous macroblock
    int skip_run
    int macroblocks  # written so far
    MvdSizes* mvd_ring  # of the last width_in_mbs + 1 macroblocks
    MvdsAround mvds
    const Surroundings* surroundings  # of the next macroblock, in ABS format 2
    BitCounts counts


cdef inline int64_t written_bits(const SliceWriter* writer) noexcept nogil:
    return encoded_bits(&writer.engine) if writer.slice.cabac else writer.bits.position


cdef inline void write_bin(SliceWriter* writer, int context, int value) noexcept nogil:
    cdef int state = writer.states[context]
    if writer.is_counting:
        writer.rate += BIN_COSTS[state ^ value]
    else:
        writer.states[context] = BIN_STEPS[2 * state + value] & 255
        encode_decision(&writer.engine, state, value)


cdef inline void write_bypass(SliceWriter* writer, int count, uint32_t value) noexcept nogil:
    if writer.is_counting:
        writer.rate += count * ONE_BIT
    else:
        encode_bypass(&writer.engine, count, value)


cdef inline void write_intra_mode(BitWriter* bits, int mode, int predicted) noexcept nogil:
    # With CAVLC: a 1 for the predicted mode, else a 0 and three bits of remainder.
    cdef int remainder = mode - 1 if mode > predicted else mode
    write_bits(bits, 1 if mode == predicted else 4, 1 if mode == predicted else remainder)

# The state of parsing one slice's macroblocks into records.
from libc.stdint cimport uint8_t, uint16_t

from bitskip.bitstream.cabac.decoding cimport ArithmeticDecoder, decoded_bits
from bitskip.bitstream.fault cimport set_fault
from bitskip.bitstream.h264.abs.syntax cimport ModeList
from bitskip.bitstream.h264.cabac.contexts cimport CONTEXT_COUNT, MvdsAround, MvdSizes
from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.interlace.pair_neighbours cimport Pair
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.reader cimport BitReader, unlikely
from bitskip.bitstream.trace cimport log_element

ctypedef const char* Name  # of a syntax element

cdef struct SliceParser:
    BitReader reader  # under CABAC it serves PCM samples, the trace and the fault
    ArithmeticDecoder engine
    SliceParameters slice
    int address  # CurrMbAddr
    int place  # of the record among those of its frame, which lie in raster order
    Macroblock* mb
    Neighbours around
    int qp  # QP'Y
    int qp_delta  # of the previous macroblock
    int skip_run  # -1 when the next one is yet to be read
    int longest_level_prefix  # of those above 15
    int layer_position  # where the macroblock starts, after any skip run or flag
    MvdsAround mvds
    MvdSizes* mvd_ring  # indexed by address & ring_mask, and longer than a row
    int ring_mask
    uint8_t states[3][CONTEXT_COUNT]  # by colour plane, for 4:4:4
    const Colocation* colocation
    bint constrained_intra
    bint is_interlaced  # whether the sequence may have fields
    Pair* pair  # NULL but in MBAFF
    BitReader* partitions  # B and C; NULL without data partitioning
    int faulty_partition  # 0 for A
    bint is_old_x264  # before build 151, it took some contexts of 4:4:4 in a way of its own
    Residual residual
    bint wants_lists  # in ABS format 2: whole, and not only as far as the ranks
    ModeList lists[16]
    uint16_t predicted[256]  # the luma prediction, where a tool may have made it


cdef inline int bit_position(const SliceParser* parser) noexcept nogil:
    return decoded_bits(&parser.engine) if parser.slice.cabac else parser.reader.position


cdef inline int traced(SliceParser* parser, Name name, int value) noexcept nogil:
    # Traces an element that CABAC has just decoded.
    if unlikely(parser.reader.trace != NULL) and parser.reader.fault.reason == NULL:
        log_element(parser.reader.trace, name, decoded_bits(&parser.engine), value)
    return value


cdef inline void reject(SliceParser* parser, const char* reason, const char* element) noexcept nogil:
    set_fault(&parser.reader.fault, reason, element, bit_position(parser))


cdef inline void catch_up(SliceParser* parser) noexcept nogil:
    # Under CABAC: moves the bit reader to where the arithmetic decoder stands.
    cdef int position = decoded_bits(&parser.engine)
    if unlikely(position > parser.reader.end + 1):
        set_fault(&parser.reader.fault, "the NAL unit ends too early", NULL, parser.reader.position)
    parser.reader.position = min(position, parser.reader.end)


cdef inline bint has_mixed_left(const SliceParser* parser) noexcept nogil:
    # Whether frame and field macroblocks meet at the left edge.
    return unlikely(parser.pair != NULL) and parser.pair.is_mixed


cdef inline const Macroblock* left_of_row(const SliceParser* parser, int row) noexcept nogil:
    # The true neighbour of a row of 4x4 blocks.
    return parser.pair.beside[row].mb if has_mixed_left(parser) else parser.around.left


cdef inline Name ref_idx_name(int list) noexcept nogil:
    if list:
        return "ref_idx_l1"
    return "ref_idx_l0"


cdef inline Name mvd_name(int list) noexcept nogil:
    if list:
        return "mvd_l1"
    return "mvd_l0"


cdef inline Name mode_flag_name(const Macroblock* mb) noexcept nogil:
    if mb.transform_8x8:
        return "prev_intra8x8_pred_mode_flag"
    return "prev_intra4x4_pred_mode_flag"


cdef inline Name mode_remainder_name(const Macroblock* mb) noexcept nogil:
    if mb.transform_8x8:
        return "rem_intra8x8_pred_mode"
    return "rem_intra4x4_pred_mode"

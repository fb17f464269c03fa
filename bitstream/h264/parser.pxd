# The state of parsing one slice's macroblocks into records.
from libc.stdint cimport int8_t, int16_t, uint8_t, uint16_t

from bitskip.bitstream.cabac.decoding cimport ArithmeticDecoder, decoded_bits
from bitskip.bitstream.fault cimport set_fault
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.motion cimport set_reference
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.reader cimport BitReader, unlikely
from bitskip.bitstream.trace cimport log_element

cdef enum:
    MAX_LIST_SIZE = 32
    CONTEXT_COUNT = 436  # progressive 4:2:0 uses none beyond

cdef struct SliceParameters:  # what the headers say about the macroblocks
    int list_count  # 0 in an I slice, 1 in a P slice, 2 in a B slice
    int depth
    int width_in_mbs
    int macroblock_count
    bint has_chroma
    bint cabac
    bint abs  # the ABS order; only in I slices
    bint transform_8x8_mode
    bint direct_8x8_inference
    bint spatial_direct
    int list_sizes[2]
    int8_t pictures[2][32]  # the value of ref_pictures for each ref_idx; -1 if that picture is missing

cdef struct Colocation:  # what direct prediction needs to know of the first picture of list 1
    const Macroblock* records  # NULL if that picture is missing
    bint is_short_term
    int8_t ref_idx[32]  # in our list 0, for each of its ref_pictures; -1 if none
    int16_t scales[32]  # DistScaleFactor by ref_idx

cdef struct Differences:  # what CABAC's contexts want of a macroblock's mvd: min(|x|, 64) + 256 * min(|y|, 64)
    uint16_t sizes[2][16]

cdef struct SliceParser:
    BitReader reader  # under CABAC it serves PCM samples, the trace and the fault
    ArithmeticDecoder engine
    SliceParameters slice
    int address
    Macroblock* mb
    Neighbours around
    int qp  # QP'Y
    int qp_delta  # of the previous macroblock
    int skip_run  # -1 when the next one is yet to be read
    int longest_level_prefix  # of those above 15
    int layer_position  # where the macroblock starts, after any skip run or flag
    int modes_position  # in an ABS Intra 4x4 macroblock, where the standard order has the modes
    Differences* differences  # a ring, indexed by address & ring_mask, that is longer than a row
    int ring_mask
    uint8_t contexts[436]
    Colocation colocated
    Residual residual


cdef inline int bit_position(const SliceParser* parser) noexcept nogil:
    return decoded_bits(&parser.engine) if parser.slice.cabac else parser.reader.position


cdef inline int noted(SliceParser* parser, const char* name, int value) noexcept nogil:
    # Traces an element that CABAC has just decoded.
    if unlikely(parser.reader.trace != NULL) and parser.reader.fault.reason == NULL:
        log_element(parser.reader.trace, name, decoded_bits(&parser.engine), value)
    return value


cdef inline void reject(SliceParser* parser, const char* reason, const char* element) noexcept nogil:
    set_fault(&parser.reader.fault, reason, element, bit_position(parser))


cdef inline void refer(SliceParser* parser, int list, int block, int width, int height, int ref_idx) noexcept nogil:
    # Gives a partition its reference picture.
    cdef int picture = parser.slice.pictures[list][ref_idx]
    if unlikely(picture < 0):
        reject(parser, "a reference picture is missing", NULL)
    set_reference(parser.mb, list, block, width, height, ref_idx, picture)


cdef inline const char* mode_flag_name(const Macroblock* mb) noexcept nogil:
    if mb.transform_8x8:
        return "prev_intra8x8_pred_mode_flag"
    return "prev_intra4x4_pred_mode_flag"


cdef inline const char* mode_remainder_name(const Macroblock* mb) noexcept nogil:
    if mb.transform_8x8:
        return "rem_intra8x8_pred_mode"
    return "rem_intra4x4_pred_mode"

# What the headers say about the macroblocks of a slice, for reading and for writing.
from libc.stdint cimport int8_t

from bitskip.bitstream.h264.macroblock cimport SHAPE_8X8, Macroblock

cdef enum:
    MAX_LIST_SIZE = 32

cdef struct SliceParameters:
    int list_count  # 0 in an I slice, 1 in a P slice, 2 in a B slice
    int depth
    int chroma_depth
    int chroma_format  # MONOCHROME for a colour plane that is coded apart
    int width_in_mbs
    int macroblock_count
    bint cabac
    bint abs  # ABS format 1; only in I slices
    int abs_steps  # those of format 2, likewise
    void* tool  # a ToolCalls, if the steps include TOOL_BLOCKS
    bint is_si
    bint transform_8x8_mode
    bint direct_8x8_inference
    bint spatial_direct
    int list_sizes[2]
    int8_t pictures[2][MAX_LIST_SIZE]  # the value of ref_pictures for each ref_idx; -1 if that picture is missing


cdef inline bint may_use_8x8_transform(const SliceParameters* slice, const Macroblock* mb) noexcept nogil:
    # Of an inter macroblock: whether no partition is smaller than 8x8.
    if not slice.transform_8x8_mode or (mb.direct_quadrants and not slice.direct_8x8_inference):
        return False
    return mb.shape != SHAPE_8X8 or (
        mb.sub_shapes[0] == mb.sub_shapes[1] == mb.sub_shapes[2] == mb.sub_shapes[3] == SHAPE_8X8
    )

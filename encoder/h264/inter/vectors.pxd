from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector, quadrant_of, shape_height, shape_width
from bitskip.bitstream.h264.motion cimport predicted_vector, set_reference, set_vectors
from bitskip.encoder.h264.context cimport MAX_REFS, MbContext
from bitskip.encoder.h264.motion.search cimport Search

cdef struct Found:
    int cost  # SATD, and the cost of the rate
    int rate  # of reference indices and vectors

cdef enum:  # sets of reference pictures: MAX_REFS bits for each list
    NEWEST_REFERENCE = 1 | 1 << MAX_REFS
    EVERY_REFERENCE = -1

cdef void start_search(
    Search* search, const MbContext* ctx, const Macroblock* mb, int list, int ref_idx, int block, int shape
) noexcept nogil
cdef Found search_picture(const MbContext* ctx, Macroblock* mb, int list, int ref_idx, int first, int shape) noexcept nogil
cdef Found search_list(const MbContext* ctx, Macroblock* mb, int list, int references, int first, int shape) noexcept nogil


cdef inline Vector mvp_of(const MbContext* ctx, const Macroblock* mb, int list, int block, int shape) noexcept nogil:
    # Of a partition whose reference is set.
    cdef int ref_idx = mb.ref_idx[list][quadrant_of(block)]
    return predicted_vector(mb, &ctx.around, list, block, shape_width(shape), shape_height(shape), ref_idx)


cdef inline void use_picture(const MbContext* ctx, Macroblock* mb, int list, int ref_idx, int block, int shape) noexcept nogil:
    set_reference(mb, list, block, shape_width(shape), shape_height(shape), ref_idx, ctx.slice.pictures[list][ref_idx])


cdef inline void use_vector(Macroblock* mb, int list, Vector vector, int block, int shape) noexcept nogil:
    set_vectors(mb, list, block, shape_width(shape), shape_height(shape), vector)

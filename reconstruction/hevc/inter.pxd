from libc.stdint cimport int16_t, uint8_t

from bitskip.bitstream.hevc.record cimport MAX_SLOTS, PredictionBlock
from bitskip.picture.hevc.kernels cimport Interpolation, Weighting
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.hevc.canvas cimport Canvas
from bitskip.reconstruction.hevc.picture_buffer cimport Picture

cdef enum:
    PATCH_STRIDE = 96  # in samples. Cr starts halfway

cdef struct Weights:  # of one reference, by component
    uint8_t are_sent[2]  # for luma and for chroma. Those that are not sent change nothing
    int16_t factors[3]
    int16_t offsets[3]

cdef struct References:  # of a slice
    Picture* pictures[MAX_SLOTS]
    Weights weights[2][MAX_SLOTS]  # by list and ref_idx
    int log2_denominators[2]

cdef struct Source:  # what one vector points at, in luma or in both chroma planes
    Plane planes[2]
    Interpolation block
    const Weights* weights
    int16_t patch[72 * PATCH_STRIDE]  # a copy, where that reaches outside the picture

cdef void copy_clamped(
    Plane target, Plane source, int x, int y, int width, int height, int columns, int rows
) noexcept nogil
cdef void find_source(
    Source* source, const References* references, const PredictionBlock* block, int side, int is_chroma
) noexcept nogil
cdef Weighting weighting_of(const Source* sources, int count, int component, int log2) noexcept nogil
cdef void predict_weighted(
    const Canvas* canvas, const Plane* targets, Source* sources, int count, int is_chroma, int log2
) noexcept nogil
cdef void predict_planes(
    const Canvas* canvas, const References* references, const PredictionBlock* block, int is_chroma
) noexcept nogil
cdef void predict_inter(const Canvas* canvas, const References* references) noexcept nogil

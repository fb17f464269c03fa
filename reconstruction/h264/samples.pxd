# Where samples live, and what reconstruction needs besides the macroblock record.
from libc.stdint cimport int16_t, int32_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.picture.h264.kernels cimport Kernels, Scale
from bitskip.picture.plane cimport Plane, at, cr_of, prefetch
from bitskip.reconstruction.progress cimport Progress

cdef enum:
    PADDING = 32  # luma samples around a picture; chroma has half as many
    MAX_REFERENCES = 32

cdef enum:  # what a Picture or a Target is a view of
    FRAME, TOP_FIELD, BOTTOM_FIELD

cdef struct Picture:  # a PictureBuffer owns what it points to
    const Kernels* kernels
    Plane luma
    Plane chroma  # Cb, with Cr at `cr_of` it; mid-grey for ever in a monochrome picture
    Macroblock* macroblocks
    Progress* progress
    int width_in_mbs
    int height_in_mbs
    int record_stride  # the two fields' rows of records take turns, like their lines
    int chroma_format
    int chroma_shift_x  # from luma's coordinates to chroma's
    int chroma_shift_y
    int structure

cdef struct Target:  # where one macroblock's samples go: its place in a picture, or scratch buffers
    const Kernels* kernels
    Plane luma
    Plane chroma
    int x  # in macroblocks
    int y
    int chroma_format
    int structure

ctypedef const uint8_t* ScalingMatrices  # six of 4x4 weights and two of 8x8, in raster order

cdef struct Scaling:  # LevelScale by list and qP % 6
    int32_t factors_4x4[6][6][16]  # Y, Cb, Cr of intra macroblocks, then of inter ones
    int32_t factors_8x8[2][6][64]

cdef enum:  # References.weighting
    DEFAULT_WEIGHTS, EXPLICIT_WEIGHTS, IMPLICIT_WEIGHTS

cdef struct References:  # of one slice. Every ref_idx in use must name a picture of the same format
    const Picture* pictures[2][MAX_REFERENCES]
    int weighting
    int log2_denominators[2]  # explicit: luma, chroma
    int16_t weights[2][MAX_REFERENCES][3]  # explicit: by list, index and component, defaults filled in
    int16_t offsets[2][MAX_REFERENCES][3]  # as coded, for 8 bits
    int16_t implicit_weights[MAX_REFERENCES][MAX_REFERENCES]  # w1 by the two indices; w0 is 64 - w1


cdef inline Plane chroma_at(const Picture* picture, int x, int y) noexcept nogil:
    # By luma's coordinates.
    return at(picture.chroma, x >> picture.chroma_shift_x, y >> picture.chroma_shift_y)


cdef inline Macroblock* record_at(const Picture* picture, int x, int y) noexcept nogil:
    return picture.macroblocks + y * picture.record_stride + x


cdef inline void aim_at(Target* target, const Picture* picture, int x, int y) noexcept nogil:
    target.kernels = picture.kernels
    target.luma = at(picture.luma, 16 * x, 16 * y)
    target.chroma = chroma_at(picture, 16 * x, 16 * y)
    target.x = x
    target.y = y
    target.chroma_format = picture.chroma_format
    target.structure = picture.structure
    prefetch_ahead(picture, 16 * x, 16 * y, x)


cdef inline Plane block_in(Plane macroblock, int block) noexcept nogil:
    return at(macroblock, 4 * (block & 3), block & 12)


cdef inline Plane quadrant_in(Plane macroblock, int quadrant) noexcept nogil:
    return at(macroblock, 8 * (quadrant & 1), 4 * (quadrant & 2))


cdef inline Scale scale_4x4(const Scaling* scaling, bint inter, int component, unsigned qp) noexcept nogil:
    cdef Scale scale
    scale.factors = scaling.factors_4x4[3 * inter + component][qp % 6]
    scale.shift = qp // 6
    return scale


cdef inline Scale scale_8x8(const Scaling* scaling, bint inter, unsigned qp) noexcept nogil:
    cdef Scale scale
    scale.factors = scaling.factors_8x8[inter][qp % 6]
    scale.shift = qp // 6
    return scale


cdef inline void prefetch_ahead(const Picture* picture, int x, int y, int turn) noexcept nogil:
    # Fetches what a macroblock a few places to the right of (x, y) will need. Four macroblocks share
    # a cache line, so each takes its turn at a quarter of the rows.
    cdef int i
    cdef Plane luma = at(picture.luma, x + 80, y + 4 * (turn & 3))
    cdef Plane chroma = at(chroma_at(picture, x, y), 72, turn & 7)
    for i in range(4):
        prefetch(at(luma, 0, i).samples)
    prefetch(chroma.samples)
    prefetch(cr_of(chroma).samples)


cdef inline void prefetch_later_record(const Macroblock* mb) noexcept nogil:
    # One a few places on: a picture's records have left the cache by the time they are used again.
    cdef size_t line
    for line in range(0, sizeof(Macroblock), 64):
        prefetch(<const char*>(mb + 4) + line)

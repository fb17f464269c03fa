# What a decision is given. An MbContext describes the macroblock being coded, and is read only: a decision
# keeps its memory in its own object, and its results in Candidates.
from libc.stdint cimport int64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport SHAPE_16X8, Macroblock, Vector, shape_height, shape_width
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.encoder.h264.residual.types cimport BIT, RATE_SHIFT, RdParameters
from bitskip.picture.h264.quantiser cimport TransformKernels
from bitskip.picture.distortion_table cimport Distortion, sad, satd, ssd
from bitskip.picture.plane cimport Plane, plane_over
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

cdef enum:  # bits of a set of intra sizes
    SIZE_4X4 = 1
    SIZE_8X8 = 2
    SIZE_16X16 = 4
    ALL_SIZES = 7

cdef enum:
    MAX_REFS = 16
    SEARCH_MARGIN = 24  # how far outside a reference picture its half samples exist
    NO_COST = 1 << 26  # above any SAD or SATD with its vector's cost

cdef struct Allowed:  # what a user's frame decision leaves to one macroblock, as sets of bits
    int intra_sizes
    int inter_shapes
    int modes_16x16
    int chroma_modes
    int modes_8x8[4]
    int modes_4x4[16]

cdef struct Work:
    int64_t intra_rd_costs
    int64_t inter_rd_costs
    int64_t quadrant_rd_costs  # those of the inter ones that cover a quadrant only
    int64_t sads  # these four in 4x4 units
    int64_t satds
    int64_t ssds  # outside RD costs
    int64_t transforms  # likewise
    int64_t differences  # of two samples, in a method's own scores

cdef struct Window:  # of vectors, with both ends included
    int left
    int right
    int top
    int bottom

cdef struct Quarters:  # the luma of a reference picture at each fraction, 4 * yFrac + xFrac
    Plane whole
    uint8_t* pairs[16][2]  # two planes like `whole` to be averaged; NULL if no half samples are kept

cdef struct ReferenceView:  # an entry of a reference list, as motion search sees it
    const Quarters* quarters
    Plane source  # the macroblock's luma, with the entry's explicit weight undone
    int distance  # in frames back; negative for a later picture

cdef struct Settings:  # the same for a whole sequence
    const Distortion* distortion
    TransformKernels transforms
    Scaling scaling
    bint exhaustive  # finish a candidate even when it has already lost
    int flat_bits  # no Intra 4x4 or 8x8 where the best RD cost so far is below that of so many bits
    int bipred_steps  # of the joint refinement of two vectors
    int search_range
    int reach_below  # how far down a search may look
    int vertical_range  # the level's limits from here on
    int vectors_per_two_macroblocks
    int spare_vectors  # what each macroblock must leave to the next
    int max_quadrant_area

cdef struct MbContext:
    const Settings* settings
    const SliceParameters* slice
    const RdParameters* rd
    const Allowed* allowed
    Work* work  # for the user's statistics; no decision reads it

    # Python objects, which the picture's coder keeps alive.
    void* rates  # Rates
    void* intra_decision  # IntraDecision
    void* motion_search  # MotionSearch

    Plane luma  # of the source
    Plane chroma
    Target place  # in the picture. Its own samples mean nothing until it is decided
    Neighbours around
    Macroblock blank  # with its slice, QPs and filter fields set
    int address
    int previous_qp
    int previous_chroma_qp

    # In P and B slices.
    const References* references
    ReferenceView views[2][MAX_REFS]
    const Vector* planned_vectors[2]  # the look-ahead's, into each list's first picture; or NULL
    Window reach  # the vectors that a search may use, in quarter samples
    int max_vectors
    Vector skip_vector  # of P_Skip; in B slices, the first of direct prediction
    bint has_direct
    Macroblock direct  # a B_Skip record
    int prior_ssd  # the distortion that a good prediction would leave; see prior_distortion.py
    int prior_sad  # about the same, as a SAD or SATD


cdef inline int64_t rd_cost(const MbContext* ctx, int distortion, int rate) noexcept nogil:
    # 256 * (SSD + lambda * bits).
    return 256 * <int64_t>distortion + (ctx.rd.lambda_mode * rate >> RATE_SHIFT)


cdef inline int motion_cost(const MbContext* ctx, int rate) noexcept nogil:
    # What a rate counts for beside a SAD or SATD.
    return (ctx.rd.lambda_motion * rate + 8 * BIT) >> (4 + RATE_SHIFT)


cdef inline Plane scratch(const MbContext* ctx, void* buffer, int width) noexcept nogil:
    return plane_over(buffer, width, ctx.luma.depth)


cdef inline int squared_error(const MbContext* ctx, int shape, Plane a, Plane b) noexcept nogil:
    return ssd(ctx.settings.distortion, shape, a, b)


cdef inline int chroma_error(const MbContext* ctx, Plane chroma) noexcept nogil:
    return <int64_t>squared_error(ctx, SHAPE_16X8, ctx.chroma, chroma) * ctx.rd.chroma_weight >> 4


cdef inline int counted_sad(const MbContext* ctx, int shape, Plane a, Plane b) noexcept nogil:
    ctx.work.sads += shape_blocks(shape)
    return sad(ctx.settings.distortion, shape, a, b)


cdef inline int counted_satd(const MbContext* ctx, int shape, Plane a, Plane b) noexcept nogil:
    ctx.work.satds += shape_blocks(shape)
    return satd(ctx.settings.distortion, shape, a, b)


cdef inline int shape_blocks(int shape) noexcept nogil:
    return shape_width(shape) * shape_height(shape)

# What a decision is given. A Site describes the macroblock being coded and is read only: a decision works
# on Candidates, and enters them in the Contest.
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from bitskip.bitstream.h264.macroblock cimport SHAPE_16X8, Macroblock, Residual, Vector, shape_height, shape_width
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target
from bitskip.encoder.h264.residual.types cimport Quality, TransformKernels
from bitskip.picture.distortion_table cimport Distortion, sad, satd, ssd
from bitskip.picture.plane cimport Plane, plane_over

cdef enum:  # bits of a set of intra sizes
    SIZE_4X4 = 1
    SIZE_8X8 = 2
    SIZE_16X16 = 4
    ALL_SIZES = 7

cdef enum:
    MAX_REFS = 16
    SEARCH_MARGIN = 24  # how far outside a reference picture its half samples exist
    SAD_STORE_SIZE = 4096
    NO_COST = 1 << 26  # above any SAD or SATD with its vector's price

cdef struct Allowed:  # what a user's frame decision leaves to one macroblock, as sets of bits
    int qp  # QP'Y
    int intra_sizes
    int inter_shapes
    int modes_16x16
    int chroma_modes
    int modes_8x8[4]
    int modes_4x4[16]

cdef struct Work:  # SADs and SATDs are counted in 4x4 units
    int64_t intra_rd_costs
    int64_t inter_rd_costs
    int64_t sads
    int64_t satds

cdef struct Cost:  # of luma or of chroma
    int distortion
    int bits

cdef struct Candidate:  # one way to code the macroblock
    Macroblock mb
    Target target  # its prediction, then its reconstruction, in `samples`
    Cost luma
    Cost chroma
    int64_t cost
    uint16_t samples[384]
    Residual residual

cdef struct Contest:
    Candidate* best
    Candidate* trial  # free to be overwritten

cdef struct IntraBlock:  # a 4x4 or 8x8 block whose mode is to be chosen
    Plane source
    Plane place  # among its reconstructed neighbours
    uint8_t* predictions  # of all nine modes
    int index
    int size
    int available
    int allowed  # modes
    int predicted_mode

# An intra decision narrows down what the RD search tries. Each function gives a set of bits.
cdef struct IntraMethod:
    int (*sizes)(const Site* site) noexcept nogil
    int (*modes_4x4)(const Site* site, const IntraBlock* block) noexcept nogil
    int (*modes_8x8)(const Site* site, const IntraBlock* block) noexcept nogil
    int (*modes_16x16)(const Site* site, int allowed) noexcept nogil
    int (*chroma_modes)(const Site* site, int allowed) noexcept nogil
    bint joint  # search luma again for each chroma mode

cdef struct Window:  # of vectors, with both ends included
    int left
    int right
    int top
    int bottom

cdef struct Match:
    int x  # in quarter samples
    int y
    int cost

cdef struct Quarters:  # the luma of a reference picture at each fraction, 4 * yFrac + xFrac
    Plane whole
    uint8_t* pairs[16][2]  # two planes like `whole` to be averaged; NULL if no half samples are kept

cdef struct Search:  # for one block in one reference picture
    const Site* site
    const Macroblock* mb  # with the vectors of the partitions before this one
    Plane source
    Plane reference  # the block's own place there
    int block
    int shape
    int ref_idx
    Vector predicted
    const uint8_t* bits_x  # of a vector's difference from that, by its own component
    const uint8_t* bits_y
    int bit_price  # the quality's search_price
    Window window  # in whole samples
    Match best

cdef struct MotionMethod:
    void (*whole_samples)(Search* search) noexcept nogil
    void (*fractions)(Search* search) noexcept nogil
    bint stores_sads

cdef struct StoredSads:  # of the sixteen 4x4 blocks, at one vector in one reference picture
    int macroblock
    uint32_t key
    int known
    uint16_t sads[16]

cdef struct SearchMemory:  # what the searches of one macroblock leave for each other
    Vector hints[MAX_REFS][4]  # by quadrant: its own best vector if it has been searched, else that of 16x16
    StoredSads* store
    bint stopped_early  # at skip, without a search for anything better

cdef struct Floor:  # what one macroblock leaves for the next picture; see floors.py
    int error
    int qp

cdef struct Gate:  # a cost is past it when it is above this share of the floor, plus the price of these bits
    int share  # in 64ths
    int bits

cdef struct Effort:  # how far the ranked decisions and the predictive search go; see presets.py
    int block_margin
    int macroblock_margin
    int flat_bits
    Gate search
    Gate residual
    Gate older
    Gate split
    Gate small
    Gate intra
    int older_margin
    int parts_margin
    int halves_bits
    int shape_margin
    int intra_margin
    Gate wide
    Gate fractions
    int fraction_steps

cdef struct Thresholds:  # of the published intra decisions, by QP'Y
    int edge_luma[64]
    int edge_chroma[64]
    int variation[64]

cdef struct Settings:  # the same for a whole sequence
    const Distortion* distortion
    TransformKernels transforms
    Scaling scaling
    IntraMethod intra
    MotionMethod motion
    void (*decide_inter)(const Site* site, Contest* contest) noexcept nogil
    Effort effort
    Thresholds thresholds
    bint exhaustive  # finish a candidate even when it has already lost
    int search_range
    int vertical_range  # the level's limits from here on
    int vectors_per_two_macroblocks
    int max_quadrant_area

cdef struct Site:
    const Settings* settings
    const Quality* quality
    const Allowed* allowed
    Work* work
    Plane luma  # of the source
    Plane chroma
    Target place  # in the picture. Its samples are scratch until the macroblock is decided
    Neighbours around
    Macroblock blank  # with its slice, QPs and filter fields set
    SliceParameters syntax
    int address
    int previous_qp
    int previous_chroma_qp
    void* block_decision  # a user's function, or NULL

    const References* references
    const Quarters* quarters[MAX_REFS]
    SearchMemory* memory
    Window reach  # the vectors that the macroblock may use, in quarter samples
    int max_vectors
    Vector skip_vector
    int floor  # the squared error that a good prediction would leave; see floors.py
    int sad_floor  # about the same, as a SAD or SATD


cdef inline int64_t rd_cost(const Site* site, int distortion, int bits) noexcept nogil:
    return 256 * <int64_t>distortion + site.quality.bit_price * bits


cdef inline int search_cost(const Site* site, int bits) noexcept nogil:
    # The price of bits beside a SAD or SATD.
    return (site.quality.search_price * bits + 8) >> 4


cdef inline bint is_past(const Site* site, int64_t cost, Gate gate) noexcept nogil:
    # For an RD cost.
    return cost > <int64_t>(4 * gate.share) * site.floor + rd_cost(site, 0, gate.bits)


cdef inline Plane scratch(const Site* site, void* buffer, int width) noexcept nogil:
    return plane_over(buffer, width, site.luma.depth)


cdef inline int squared_error(const Site* site, int shape, Plane a, Plane b) noexcept nogil:
    return ssd(site.settings.distortion, shape, a, b)


cdef inline int chroma_error(const Site* site, Plane chroma) noexcept nogil:
    return <int64_t>squared_error(site, SHAPE_16X8, site.chroma, chroma) * site.quality.chroma_weight >> 4


cdef inline int counted_sad(const Site* site, int shape, Plane a, Plane b) noexcept nogil:
    site.work.sads += shape_blocks(shape)
    return sad(site.settings.distortion, shape, a, b)


cdef inline int counted_satd(const Site* site, int shape, Plane a, Plane b) noexcept nogil:
    site.work.satds += shape_blocks(shape)
    return satd(site.settings.distortion, shape, a, b)


cdef inline int shape_blocks(int shape) noexcept nogil:
    return shape_width(shape) * shape_height(shape)

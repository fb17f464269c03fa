# The record of a coded picture. The encoder decides it, the writer serialises it, the parser fills it, and
# reconstruction consumes it. Positions and sizes are in luma samples, for chroma blocks too.
from libc.stdint cimport int8_t, int16_t, uint8_t, uint64_t
from libc.string cimport memcpy

cdef enum:  # Cell.flags
    QUARTERED = 1  # four intra prediction units
    PCM = 2
    LOSSLESS = 4
    INTER = 8
    SKIPPED = 16  # cu_skip_flag
    LUMA_LEVELS = 32  # in each cell of an inter transform block with cbf_luma

cdef enum:  # Sao.kind
    SAO_OFF, SAO_BAND, SAO_EDGE

cdef enum:  # TreeUnit.neighbours
    LEFT = 1
    ABOVE = 2
    ABOVE_LEFT = 4
    ABOVE_RIGHT = 8

cdef enum:  # whether a node of a quadtree splits
    NEVER, ALWAYS, SIGNALLED

cdef enum:
    NO_SLICE = -1
    UNUSED = -1  # Motion.ref_idx and Motion.slots of a list that is not used
    MAX_SLOTS = 16
    MAX_BLOCKS = 128  # prediction blocks in a tree unit

# What is coded for a coding unit, kept in each 4x4 block that it covers.
cdef struct Cell:
    uint8_t unit_log2
    uint8_t transform_log2
    uint8_t luma_mode  # DC for PCM and inter units
    uint8_t chroma_mode  # as derived, from 0 to 34
    int8_t qp  # as the decoder knows it: the predicted one until cu_qp_delta is sent
    uint8_t flags
    uint8_t coded  # a bit for each component whose block has levels; only in that block's first cell
    uint8_t skipped  # the same, for transform_skip_flag

cdef struct Vector:  # in quarter samples
    int16_t x
    int16_t y

cdef struct Motion:  # by list
    Vector mv[2]  # 0 if the list is not used
    int8_t ref_idx[2]
    int8_t slots[2]  # the picture's place in the reference picture set, which all slices of a picture share

cdef struct PredictionBlock:  # of an inter unit
    int x
    int y
    int width
    int height
    Motion motion

cdef struct Sao:  # of one component of a tree unit; all 0 when off
    uint8_t kind
    uint8_t place  # the first band, or the edge class
    int8_t offsets[4]

cdef struct Slice:
    int address  # of its first tree unit; NO_SLICE in a tree unit that is not decoded
    int8_t qp
    int8_t chroma_qp_offsets[2]  # the PPS's and the slice's together
    int8_t beta_offset
    int8_t tc_offset
    uint8_t sao[2]  # for luma and for chroma
    uint8_t deblock
    uint8_t filter_across
    uint8_t init_type  # of the contexts; 0 in I slices

cdef struct TreeUnit:
    Slice slice
    int order  # its place in the tile scan
    int tile  # the address of its tile's first tree unit
    int neighbours  # those that are available

cdef struct Tools:  # what the SPS and PPS say
    int width
    int height
    int depths[2]  # of luma and of chroma samples
    int tree_log2
    int min_unit_log2
    int min_transform_log2
    int max_transform_log2
    int max_transform_depths[2]  # of intra and of inter units
    int merge_log2  # Log2ParMrgLevel
    int min_pcm_log2
    int max_pcm_log2  # 0 without PCM
    int pcm_depths[2]
    int unfiltered_flags  # the Cell.flags that keep the loop filters off
    int qp_group_log2  # 0 without cu_qp_delta
    int chroma_qp_offsets[2]
    bint asymmetric_partitions
    bint constrained_intra
    bint strong_smoothing
    bint sign_hiding
    bint transform_skip
    bint lossless
    bint wavefronts
    bint filter_across_tiles

cdef struct Record:
    Tools tools
    int columns  # of tree units
    int rows
    Cell* cells  # in raster order, width / 4 to a row
    TreeUnit* tree_units  # in raster order
    Sao* sao  # three for each tree unit
    int* scan  # the addresses in the order of the tile scan
    short* levels  # or PCM samples; see levels_of
    int levels_stride  # from one tree unit to the next; 0 when only the current one is kept
    Motion* motion  # like `cells`, but kept only along the right and lower edge of each prediction block
    PredictionBlock* blocks  # those of the current tree unit
    int block_count

cdef struct Square:
    int x
    int y
    int log2


cdef inline Square square_at(int x, int y, int log2) noexcept nogil:
    cdef Square square
    square.x = x
    square.y = y
    square.log2 = log2
    return square


cdef inline Square quarter_of(Square whole, int index) noexcept nogil:
    cdef int log2 = whole.log2 - 1
    return square_at(whole.x + ((index & 1) << log2), whole.y + (index >> 1 << log2), log2)


cdef inline int subsampling(int component) noexcept nogil:
    # 1 for chroma, which has half the samples each way.
    return component > 0


cdef inline Square tree_square(const Record* record, int address) noexcept nogil:
    cdef int log2 = record.tools.tree_log2
    return square_at(address % record.columns << log2, address // record.columns << log2, log2)


cdef inline bint starts_inside(const Record* record, Square square) noexcept nogil:
    return square.x < record.tools.width and square.y < record.tools.height


cdef inline int address_at(const Record* record, int x, int y) noexcept nogil:
    return (y >> record.tools.tree_log2) * record.columns + (x >> record.tools.tree_log2)


cdef inline int cell_index(const Record* record, int x, int y) noexcept nogil:
    return (y >> 2) * (record.tools.width >> 2) + (x >> 2)


cdef inline Cell* cell_at(const Record* record, int x, int y) noexcept nogil:
    return record.cells + cell_index(record, x, y)


cdef inline Cell* cell_of(const Record* record, Square square) noexcept nogil:
    return cell_at(record, square.x, square.y)


cdef inline void fill_cells(const Record* record, Square square, Cell value) noexcept nogil:
    # As words, in pairs where there are any: the compiler would store a Cell byte by byte.
    cdef uint64_t* row = <uint64_t*>cell_of(record, square)
    cdef uint64_t word
    cdef int count = 1 << (square.log2 - 2), stride = record.tools.width >> 2, x, y
    memcpy(&word, &value, sizeof(Cell))
    row[0] = word
    for y in range(count >> 1):
        for x in range(count >> 1):
            row[2 * x] = row[2 * x + 1] = row[stride + 2 * x] = row[stride + 2 * x + 1] = word
        row += 2 * stride


cdef inline int z_order(int x, int y) noexcept nogil:
    # 6.5.2: of the 4x4 block at a position inside a tree unit.
    cdef int both = x >> 2 | y >> 2 << 8
    both = (both | both << 2) & 0x3333
    both = (both | both << 1) & 0x5555
    return (both | both >> 7) & 255


cdef inline short* levels_of(const Record* record, int component, Square square) noexcept nogil:
    # A block's levels are in raster order. Blocks follow in z-order, so those of any square are together.
    cdef int size = 1 << record.tools.tree_log2
    cdef int cell = z_order(square.x & (size - 1), square.y & (size - 1))
    cdef int start = 16 * cell if component == 0 else (3 + component) * size * size // 4 + 4 * cell
    return record.levels + address_at(record, square.x, square.y) * record.levels_stride + start


cdef inline int unit_split(const Record* record, Square node) noexcept nogil:
    # 7.3.8.4.
    if node.log2 == record.tools.min_unit_log2:
        return NEVER
    if node.x + (1 << node.log2) > record.tools.width or node.y + (1 << node.log2) > record.tools.height:
        return ALWAYS
    return SIGNALLED


cdef inline int transform_split(const Tools* tools, int log2, int depth, int flags) noexcept nogil:
    # 7.3.8.8, but for interSplit. `flags` are the unit's.
    cdef int quartered = flags & QUARTERED
    if log2 > tools.max_transform_log2 or (quartered and depth == 0):
        return ALWAYS
    if log2 == tools.min_transform_log2 or depth >= tools.max_transform_depths[flags & INTER != 0] + quartered:
        return NEVER
    return SIGNALLED


cdef inline bint holds_chroma_block(const Cell* cell, Square node) noexcept nogil:
    # Four luma blocks of 4x4 share the chroma blocks of their parent.
    return node.log2 == max(cell.transform_log2, 3)


cdef inline bint allows_pcm(const Tools* tools, int log2) noexcept nogil:
    return tools.min_pcm_log2 <= log2 <= tools.max_pcm_log2

# A block on its way from coefficients to levels, and what a level costs there. A cost is in the units of
# BinSink.bits: the bits of a level, less what it gains over a level of 0 in squared error / lambda.
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from bitskip.bitstream.hevc.bins cimport ONE_BIT, bin_cost
from bitskip.bitstream.hevc.contexts cimport Contexts
from bitskip.bitstream.hevc.scans cimport (
    MAX_GREATER_1_FLAGS, Scan, greater_1_context, greater_2_context, next_rice, next_run, remainder_length
)

cdef enum:
    STEP_SHIFT = 10  # exact values are in 1024ths of a quantiser step
    HALF_STEP = 512

cdef struct Quantiser:  # of luma or of chroma
    int qp  # with QpBdOffset
    int scale  # a coefficient * scale >> (shift - log2) is its exact value
    int shift
    int zero_limits[6]  # by log2: the largest magnitude of a coefficient that rounds to 0
    int64_t step_cost  # of an error of one step
    int64_t error_cost  # of 256 squared errors of 1

cdef struct FlagCosts:  # of the sig_coeff_flags of one kind of group, by order
    int zeros_below[17]  # of a 0 at each lower order
    int ones[16]  # of a 1, over that of a 0

cdef struct Rates:  # made on first use, and good for all trials of a block
    const Contexts* contexts
    uint32_t known  # a bit for each of `flags`; none is known while it is 0
    FlagCosts flags[24]
    int prefixes[2][10]  # of the last position

cdef struct Quantised:
    const Quantiser* quantiser
    const Scan* scan
    Rates* rates
    int last  # the order of the last group with levels; -1 for none
    uint64_t coded  # the groups with levels
    uint16_t present[64]  # by order of group: a bit for each level, at its order
    uint8_t sets[64]  # of contexts
    short magnitudes[64][16]  # in scan order, where present
    int exact[64][16]  # the same, for the groups that were looked at
    short coefficients[1024]

cdef struct LevelCoder:  # how the next level of a group would be coded
    const Contexts* contexts
    int64_t step_cost
    int set
    int run
    int rice
    int count


cdef inline int64_t error_cost(const Quantiser* quantiser, int64_t squared_error) noexcept nogil:
    return squared_error * quantiser.error_cost >> 8


cdef inline LevelCoder level_coder(const Quantised* block, int order) noexcept nogil:
    cdef LevelCoder coder
    coder.contexts = block.rates.contexts
    coder.step_cost = block.quantiser.step_cost
    coder.set = block.sets[order]
    coder.run = 1
    coder.rice = coder.count = 0
    return coder


cdef inline int level_bits(const LevelCoder* coder, int level) noexcept nogil:
    # With its sign, without its sig_coeff_flag.
    if coder.count >= MAX_GREATER_1_FLAGS:
        return ONE_BIT * (1 + remainder_length(level - 1, coder.rice))
    cdef int bits = ONE_BIT + bin_cost(coder.contexts, greater_1_context(coder.set, coder.run), level > 1)
    if level == 1:
        return bits
    if coder.run == 0:
        return bits + ONE_BIT * remainder_length(level - 2, coder.rice)
    bits += bin_cost(coder.contexts, greater_2_context(coder.set), level > 2)
    return bits if level == 2 else bits + ONE_BIT * remainder_length(level - 3, coder.rice)


cdef inline int64_t level_gain(const LevelCoder* coder, int exact, int level) noexcept nogil:
    # exact^2 - (exact - level)^2 = level * (2 * exact - level)
    return coder.step_cost * level * (2 * exact - (level << STEP_SHIFT)) >> STEP_SHIFT


cdef inline int64_t level_cost(const LevelCoder* coder, int exact, int level) noexcept nogil:
    return level_bits(coder, level) - level_gain(coder, exact, level)


cdef inline void advance(LevelCoder* coder, int level) noexcept nogil:
    if coder.count < MAX_GREATER_1_FLAGS:
        coder.run = next_run(coder.run, level > 1)
    coder.rice = next_rice(coder.rice, level)
    coder.count += 1

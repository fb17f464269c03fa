# What the decisions for one picture work on. Its sink counts the bits of all that is decided, and errors are
# added to that count as the bits they are worth. So `sink.bits` is the RD cost so far, and a copy of the sink
# is a point to go back to. Luma, chroma and flags have separate contexts, so their order makes no difference.
from libc.stdint cimport int64_t, uint8_t, uint16_t

from bitskip.bitstream.hevc.bins cimport BinSink
from bitskip.bitstream.hevc.record cimport Square
from bitskip.reconstruction.hevc.canvas cimport Canvas
from bitskip.encoder.hevc.levels cimport Quantised, Quantiser, Rates
from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.hevc.kernels cimport References, TileCosts
from bitskip.picture.plane cimport Plane

cdef extern from "<stdint.h>":
    const int64_t NO_LIMIT "INT64_MAX"  # above every cost

cdef struct Effort:  # described in presets.py; arrays are by log2 of the block size
    int candidates[7]
    int margin
    int likely_modes
    int chroma_candidates
    int pruning_log2
    int pruning_limit
    int pruning_limit_8x8
    int quartering_bits
    int merge_limits[7]
    bint exact_trials
    bint gives_up

cdef struct UserMaps:  # each in raster order, or NULL
    int columns  # of 16x16 blocks
    const float* qps  # by 16x16 block
    const float* lambda_qps  # the same: the QPs whose lambda is used
    const int64_t* modes  # by 4x4 block, as sets

cdef struct Counts:
    int64_t rd_costs
    int64_t satds
    int64_t candidates[7]  # by log2
    int64_t dropped[7]

cdef struct Candidates:  # for the luma mode of a prediction unit
    int count
    uint8_t modes[35]
    TileCosts satds

cdef struct Trial:  # one way to code a transform block
    int64_t cost
    int mode
    int transform
    int level_bits  # whole bits; this and all below `quantised` only once it is finished
    bint is_finished
    uint16_t samples[1024]  # the prediction, until then
    Quantised quantised
    short levels[1024]
    BinSink sink

cdef struct Trials:  # of one transform block
    int component
    Square square
    int cbf_context
    bint may_skip
    References references
    Rates rates
    int best
    Trial pair[2]  # the best so far, and the next

cdef struct Search:
    Canvas canvas
    Plane source[3]
    int depth  # of all three
    const Distortion* distortion
    Effort effort
    UserMaps user
    Quantiser quantisers[2]  # luma and chroma
    int sqrt_lambda  # the SATD that a bit is worth, in 256ths
    BinSink sink
    int level_bits  # of the luma block that was coded last
    Counts counts
    Trials trials
    TileCosts tiles[64]

# The state of the loop over one picture's macroblocks. Decisions see only `ctx`.
from libc.stdint cimport int64_t, uint16_t

from bitskip.bitstream.h264.abs.syntax cimport Surroundings
from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.h264.writing cimport SliceWriter
from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.context cimport MAX_REFS, Allowed, MbContext, Work
from bitskip.encoder.h264.prior_distortion cimport PriorDistortion
from bitskip.encoder.h264.residual.types cimport RdParameters, Tuning
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Picture, References

cdef struct Tally:  # of what was chosen
    int64_t kinds[8]
    int64_t shapes[7]
    int64_t modes_4x4[9]
    int64_t modes_8x8[9]
    int64_t modes_16x16[4]
    int64_t chroma_modes[4]
    int64_t abs_skipped

cdef struct QpPlan:  # all as QP'Y
    double base
    const float* offsets  # one for each macroblock, or NULL
    const float* lambda_offsets  # likewise, for lambda alone
    double tolerance  # within it, the previous macroblock's QP is kept, which saves mb_qp_delta
    double lambda_qp  # that `rd` is set for

cdef struct PictureState:
    const Picture* source
    const Picture* picture
    const Plane* halves  # to be made for later pictures, or NULL
    PriorDistortion* priors  # likewise
    const PriorDistortion* reference_priors[2]  # of each list's first picture
    bint publishes_rows  # or else it may have to be coded again
    const int* cancelled
    const Allowed* allowed
    bint allowed_varies  # one for each macroblock, or the same for all
    QpPlan qps
    Tuning tuning
    RdParameters rd
    SliceParameters slice
    References references
    Colocation colocation
    SliceWriter* writer
    void* rewriter  # a Rewriter in the I pictures of ABS, else NULL
    Surroundings surroundings
    void* inter_decision  # InterDecision
    int previous_vectors
    Work work
    Tally tally
    MbContext ctx
    uint16_t source_samples[384]
    uint16_t unweighted_samples[MAX_REFS][256]
    Candidate candidates[2]

from libc.stdint cimport int64_t, uint16_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.macroblock_writer cimport SliceWriter
from bitskip.reconstruction.h264.samples cimport Picture, References
from bitskip.encoder.h264.residual.types cimport Quality, Tuning
from bitskip.encoder.h264.site cimport Allowed, Candidate, Floor, SearchMemory, Site, Work
from bitskip.picture.plane cimport Plane

cdef struct Tally:  # of what was chosen
    int64_t kinds[6]  # up to P_SKIP
    int64_t shapes[7]
    int64_t modes_4x4[9]
    int64_t modes_8x8[9]
    int64_t modes_16x16[4]
    int64_t chroma_modes[4]
    int64_t abs_skipped

cdef struct PictureState:  # of the loop over one picture's macroblocks; decisions see only `site`
    const Picture* source
    const Picture* picture
    const Plane* halves  # to be made for later pictures, or NULL
    Floor* floors  # likewise; see floors.py
    const Floor* last_floors  # of the newest reference picture
    const Allowed* allowed
    bint allowed_varies  # one for each macroblock, or the same for all
    int cancelled
    int previous_vectors
    Tuning tuning
    Quality quality
    References references
    SearchMemory memory
    SliceWriter writer
    Work work
    Tally tally
    Site site
    uint16_t source_samples[384]
    Candidate candidates[2]

cdef void code_slice_data(PictureState* state, int first, int end) noexcept nogil
cdef void move_to(PictureState* state, int address) noexcept nogil
cdef void limit_vectors(PictureState* state) noexcept nogil
cdef int reach_below(const PictureState* state) noexcept nogil
cdef Candidate* decide(PictureState* state) noexcept nogil
cdef void commit(PictureState* state, Candidate* chosen) noexcept nogil
cdef void count(Tally* tally, const Macroblock* mb) noexcept nogil

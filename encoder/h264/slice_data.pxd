from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.picture_state cimport PictureState, Tally

cdef void code_slice_data(PictureState* state, int first, int end) noexcept nogil
cdef void finish_rows(PictureState* state, int y) noexcept nogil
cdef Candidate* choose_mode(PictureState* state) noexcept nogil
cdef void write_within_limit(PictureState* state, Candidate* chosen) noexcept nogil
cdef void commit(PictureState* state, const Candidate* chosen) noexcept nogil
cdef void count(Tally* tally, const Macroblock* mb) noexcept nogil

from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.picture_state cimport PictureState

cdef enum:
    SPARE_BITS = 128  # A.3.1: a macroblock may take so many more than its samples

cdef void survey_surroundings(PictureState* state) noexcept nogil
cdef void write_abs_macroblock(PictureState* state, Candidate* chosen) noexcept nogil
cdef void write_both_ways(PictureState* state, Candidate* chosen) noexcept nogil

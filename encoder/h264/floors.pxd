from bitskip.encoder.h264.site cimport Candidate, Floor, Site

cdef void find_floor(Site* site, const Floor* floors) noexcept nogil
cdef Floor floor_left(const Site* site, const Candidate* chosen) noexcept nogil

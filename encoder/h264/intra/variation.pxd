from bitskip.encoder.h264.site cimport IntraBlock, IntraMethod, Site
from bitskip.picture.plane cimport Plane

cdef struct Score:  # compares one neighbour with two samples of the block
    int mode
    int needs
    int x
    int y
    int first
    int second

cdef Score SCORES[8]

cdef void use_variation(IntraMethod* method) noexcept
cdef int border_variation(Plane macroblock) noexcept nogil
cdef int sizes(const Site* site) noexcept nogil
cdef int likeliest_direction(Plane source, Plane place, int available) noexcept nogil
cdef int modes_4x4(const Site* site, const IntraBlock* block) noexcept nogil
cdef int likeliest_16x16(Plane source, Plane place, int allowed) noexcept nogil
cdef int modes_16x16(const Site* site, int allowed) noexcept nogil

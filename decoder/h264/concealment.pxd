from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.reconstruction.h264.samples cimport Picture, Target
from bitskip.picture.plane cimport Plane

cdef enum:
    SCENE_CHANGE = 24  # the mean difference from the earlier picture above which it is not copied from

cdef int[4] SIDES_X
cdef int[4] SIDES_Y

cdef bint is_decoded(const Picture* picture, int x, int y) noexcept nogil
cdef void forget(Macroblock* mb) noexcept nogil
cdef bint looks_alike(const Picture* picture, const Picture* earlier) noexcept nogil
cdef Vector guess_vector(const Picture* picture, int x, int y) noexcept nogil
cdef void copy_moved(const Picture* picture, const Picture* earlier, int x, int y) noexcept nogil
cdef void interpolate_hole(const Picture* picture, int x, int y) noexcept nogil
cdef void blend(Plane block, int width, int height, bint has_left, bint has_top, int below) noexcept nogil

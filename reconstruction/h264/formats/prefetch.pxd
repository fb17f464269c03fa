from bitskip.picture.plane cimport Plane, at, cr_of, prefetch
from bitskip.reconstruction.h264.samples cimport Picture, chroma_at


cdef inline void prefetch_tall_chroma(const Picture* picture, int x, int y, int turn) noexcept nogil:
    # What `prefetch_ahead` leaves out where chroma has as many lines as luma.
    cdef int i
    cdef Plane chroma = at(chroma_at(picture, x + 80, y), 0, 4 * (turn & 3))
    for i in range(4):
        prefetch(at(chroma, 0, i).samples)
        prefetch(at(cr_of(chroma), 0, i).samples)

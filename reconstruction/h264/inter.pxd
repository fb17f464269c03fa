from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.reconstruction.h264.samples cimport Picture, References, Target
from bitskip.picture.h264.kernels cimport Weight
from bitskip.picture.plane cimport Plane

# It trusts `shape` and `sub_shapes`: a partition's first vector stands for all of it.
cdef void predict_inter(
    const Target* target, const References* references, const Macroblock* mb
) noexcept nogil
# One partition, given by its first 4x4 block.
cdef void predict_partition(
    const Target* target, const References* references, const Macroblock* mb, int block, int shape
) noexcept nogil

cdef void prefetch_chroma(Plane source) noexcept nogil
cdef void interpolate(
    const Target* target, const Picture* reference, Vector vector, int block, int shape, bint average
) noexcept nogil
cdef bint has_default_weights(const References* references, int index_0, int index_1) noexcept nogil
cdef Weight weight_of(
    const References* references, int index_0, int index_1, int component, int depth
) noexcept nogil
cdef void predict_weighted(
    const Target* target, const References* references, const Macroblock* mb, int block, int shape
) noexcept nogil
cdef bint same_motion(const Macroblock* mb, int a, int b) noexcept nogil
cdef int merged_shape(const Macroblock* mb, int first, int step, int whole) noexcept nogil
cdef void predict_square(
    const Target* target, const References* references, const Macroblock* mb, int first, int step, int shape
) noexcept nogil

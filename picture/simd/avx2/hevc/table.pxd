from libc.stdint cimport int8_t, uint8_t, uint64_t

from bitskip.picture.hevc.kernels cimport (
    Basis, EdgeLimits, Interpolation, Kernels, References, Sides, Tally, TileCosts, Weighting
)
from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/simd/avx2/hevc/ranking.h" nogil:
    void smooth "IF_X86(smooth_avx2)"(References*, int, int) noexcept
    void predict "IF_X86(predict_avx2)"(Plane, const Sides*, int, int, int) noexcept
    void rate_byte_modes "IF_X86(rate_modes_avx2)"(
        Plane, const References*, int, int, uint64_t, TileCosts*
    ) noexcept

cdef extern from "bitskip/picture/simd/avx2/hevc/inter.h" nogil:
    void interpolate_luma "IF_X86(interpolate_luma_avx2)"(
        const Plane*, const Plane*, const Interpolation*, short*
    ) noexcept
    void interpolate_chroma "IF_X86(interpolate_chroma_avx2)"(
        const Plane*, const Plane*, const Interpolation*, short*
    ) noexcept
    void average "IF_X86(average_avx2)"(Plane, Plane, Plane, int, int) noexcept
    void weigh "IF_X86(weigh_avx2)"(Plane, const short*, const short*, int, int, const Weighting*) noexcept

cdef extern from "bitskip/picture/simd/avx2/hevc/transform.h" nogil:
    void subtract "IF_X86(subtract_avx2)"(Plane, Plane, int, short*) noexcept
    void forward "IF_X86(forward_avx2)"(const Basis*, const short*, int, short*) noexcept
    uint64_t find_groups "IF_X86(find_groups_avx2)"(const short*, int, int) noexcept
    int divide_group "IF_X86(divide_group_avx2)"(
        const short*, int, const uint8_t*, int, int, int, int*
    ) noexcept
    void scale "IF_X86(scale_avx2)"(const short*, const uint8_t*, int, int, int, short*) noexcept
    void inverse "IF_X86(inverse_avx2)"(const Basis*, const short*, int, int, int, short*) noexcept
    void add "IF_X86(add_avx2)"(Plane, Plane, int, const short*) noexcept

cdef extern from "bitskip/picture/simd/avx2/hevc/deblock.h" nogil:
    void luma_columns "IF_X86(luma_columns_avx2)"(Plane, const EdgeLimits*) noexcept
    void luma_rows "IF_X86(luma_rows_avx2)"(Plane, const EdgeLimits*) noexcept
    void chroma_columns "IF_X86(chroma_columns_avx2)"(Plane, Plane, const EdgeLimits*) noexcept
    void chroma_rows "IF_X86(chroma_rows_avx2)"(Plane, Plane, const EdgeLimits*) noexcept

cdef extern from "bitskip/picture/simd/avx2/hevc/sao.h" nogil:
    void offset_bands "IF_X86(offset_bands_avx2)"(Plane, Plane, int, int, int, const int8_t*) noexcept
    void offset_edges "IF_X86(offset_edges_avx2)"(Plane, Plane, int, int, int, const int8_t*) noexcept
    void tally_edges "IF_X86(tally_edges_avx2)"(Plane, Plane, int, int, int, Tally*) noexcept

cdef void rate_modes(
    Plane source, const References* references, int log2, int tile_log2, uint64_t smoothed, TileCosts* tiles
) noexcept nogil
cdef void install_avx2(Kernels* kernels) noexcept

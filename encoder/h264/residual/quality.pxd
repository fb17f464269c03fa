from libc.stdint cimport int32_t, uint8_t

from bitskip.encoder.h264.residual.types cimport Quality, Quantiser, Quantisers, Tuning

cdef struct Scales:  # for one QP % 6, by raster position
    int32_t of_4x4[16]
    int32_t of_ac[16]
    int32_t of_dc[16]
    int32_t of_8x8[64]

cdef Scales SCALES[6]

cdef void fill_quality(Quality* quality, int qp, int chroma_qp, const Tuning* tuning) noexcept nogil
cdef void fill_quantisers(Quantisers* kinds, const Quality* quality, const Tuning* tuning, bint intra) noexcept nogil
cdef Quantiser quantiser_for(
    Quantiser common, const int32_t* scale, const uint8_t* scan, int size, int extra_shift
) noexcept nogil
cdef Quantiser common_part(int qp, double bit_price, double rounding, const Tuning* tuning) noexcept nogil

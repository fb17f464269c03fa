from libc.stdint cimport int32_t, int64_t, uint8_t

from bitskip.encoder.h264.residual.types cimport Quantiser, Quantisers, RdParameters, Tuning

cdef enum:
    MAX_LAMBDA_STEPS = 1 << 18  # thirty times the usual; more would overflow

cdef struct Scales:  # for one QP % 6, by raster position
    int32_t of_4x4[16]
    int32_t of_ac[16]
    int32_t of_dc[16]
    int32_t of_8x8[64]

cdef Scales SCALES[6]

cdef void set_rd_parameters(
    RdParameters* rd, int qp, double lambda_qp, int depth, const Tuning* tuning
) noexcept nogil
cdef void fill_quantisers(Quantisers* kinds, const RdParameters* rd, const Tuning* tuning, bint intra) noexcept nogil
cdef Quantiser quantiser_for(Quantiser common, int category, const int32_t* scale, const uint8_t* scan, int size) noexcept nogil
cdef Quantiser common_part(int qp, double lambda_mode, double rounding, const Tuning* tuning) noexcept nogil
cdef int64_t nearest(double value) noexcept nogil

from bitskip.encoder.hevc.levels cimport Quantised

cdef enum:
    SHORTER_BLOCK_BITS = 4  # HM's guess at what dropping a block's last level saves besides

cdef bint has_wrong_parity(const Quantised* block, int order) noexcept nogil
cdef void flip_parity(Quantised* block, int order) noexcept nogil
cdef void hide_signs(Quantised* block) noexcept nogil

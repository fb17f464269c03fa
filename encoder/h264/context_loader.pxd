from bitskip.encoder.h264.picture_state cimport PictureState

cdef void move_to(PictureState* state, int address) noexcept nogil
cdef void choose_qp(PictureState* state) noexcept nogil
cdef void limit_vectors(PictureState* state) noexcept nogil
cdef void derive_direct(PictureState* state) noexcept nogil
cdef void undo_weights(PictureState* state) noexcept nogil

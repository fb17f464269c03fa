cdef inline int qp_bd_offset(int depth) noexcept nogil:
    # QpBdOffset: QP' is QP plus this, so that it starts from 0 at every bit depth.
    return 6 * (depth - 8)

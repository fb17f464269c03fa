cdef bint avx2_enabled

cpdef bint uses_avx2() noexcept nogil

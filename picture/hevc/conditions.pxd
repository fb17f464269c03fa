cdef inline int one_if(bint condition) noexcept nogil:
    # For arithmetic without a branch. Cython infers a Python object for a sum with a bare comparison in it.
    return condition

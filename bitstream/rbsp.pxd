cimport cython
from libc.stdint cimport uint64_t


@cython.final
cdef class BitSource:
    cdef readonly bytes rbsp
    cdef public Py_ssize_t position
    cdef public Py_ssize_t end
    cdef public list trace
    cdef public list violations

    @cython.locals(window=uint64_t, one=uint64_t)
    cpdef object peek(self, Py_ssize_t count)
    cpdef consume(self, Py_ssize_t length, name, value)

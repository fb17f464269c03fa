cimport cython
from libc.stdint cimport uint8_t

ctypedef const uint8_t* Bytes

cdef Py_ssize_t find_marker(Bytes data, Py_ssize_t start, Py_ssize_t size, int lowest, int highest) noexcept

cpdef Py_ssize_t end_of_unit(bytearray stream, Py_ssize_t start)

@cython.locals(start=Py_ssize_t, kept=Py_ssize_t)
cpdef bytes unescape(bytes data)

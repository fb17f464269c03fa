cimport cython
from posix.uio cimport iovec

cdef enum:
    MOST_ROWS = 1024  # in one call: IOV_MAX

ctypedef iovec* Rows

@cython.locals(y=size_t, x=size_t, count=size_t, i=size_t)
cpdef write_rows(int file, plane)
cdef Py_ssize_t write_some(int file, iovec* rows, int count) except -1

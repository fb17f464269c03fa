cimport cython
from libc.stdint cimport int64_t

cdef struct TraceEntry:
    const char* name
    int start
    int end
    int macroblock
    int64_t value

cdef struct TraceLog:
    TraceEntry* entries
    int count
    int capacity
    int position  # where the next element starts
    int macroblock  # that the next element belongs to; -1 for none
    bint out_of_memory

cdef void log_element(TraceLog* log, const char* name, int end, int64_t value) noexcept nogil


@cython.final
cdef class Trace:
    cdef TraceLog log

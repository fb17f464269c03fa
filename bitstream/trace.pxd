cimport cython
from libc.stdint cimport int32_t, uint16_t

cdef enum:
    MAX_NAMES = 512
    NEW_MACROBLOCK = MAX_NAMES  # in place of a name: the value is the address that the next entries belong to

cdef struct TraceEntry:  # small, since a picture may have ten million
    int32_t value
    uint16_t length
    uint16_t name  # its place in the log's names

cdef struct TraceLog:
    TraceEntry* entries
    int count
    int capacity
    const char* names[MAX_NAMES]
    int name_count
    int position  # where the next element starts
    int end  # of the NAL unit
    int macroblock  # that the next element belongs to; -1 for none
    int logged_macroblock  # that the last one belongs to
    bint out_of_memory

cdef void log_element(TraceLog* log, const char* name, int end, int value) noexcept nogil

cdef void append_entry(TraceLog* log, int name, int length, int value) noexcept nogil


@cython.final
cdef class Trace:
    cdef TraceLog log
    cdef int start
    cdef readonly bytes rbsp
    cdef object macroblocks

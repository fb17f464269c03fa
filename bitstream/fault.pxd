from libc.stdint cimport int64_t

ctypedef const char* Text  # a literal, which outlives the fault

cdef struct Fault:
    const char* reason  # NULL while all is well
    const char* element  # NULL if no one element is to blame
    int position  # in bits
    bint has_range
    int64_t value
    int64_t low
    int64_t high

cdef void set_fault(Fault* fault, const char* reason, const char* element, int position) noexcept nogil
cdef void set_range_fault(
    Fault* fault, const char* element, int position, int64_t value, int64_t low, int64_t high
) noexcept nogil
cdef object error_of(const Fault* fault)

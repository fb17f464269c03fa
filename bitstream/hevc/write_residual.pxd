from libc.stdint cimport uint32_t, uint64_t

from bitskip.bitstream.hevc.bins cimport BinSink
from bitskip.bitstream.hevc.scans cimport Scan

cdef struct Group:  # the levels of a group that are not 0, from the last in scan order back
    int count
    uint32_t present  # a bit for each, at its order
    uint32_t signs  # the first one highest
    int magnitudes[17]

cdef uint64_t occupied_groups(const Scan* scan, const short* levels) noexcept nogil
cdef void collect(Group* group, const Scan* scan, const short* levels) noexcept nogil
cdef void write_last_prefix(BinSink* sink, const Scan* scan, int context, int prefix) noexcept nogil
cdef void write_last_position(BinSink* sink, const Scan* scan, int group, int order) noexcept nogil
cdef void write_remainder(BinSink* sink, int value, int rice) noexcept nogil
cdef bint write_levels(BinSink* sink, const Group* group, int contexts, bint may_hide) noexcept nogil
cdef void write_residual(BinSink* sink, const Scan* scan, bint may_hide, const short* levels) noexcept nogil

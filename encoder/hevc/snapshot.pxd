from libc.stdint cimport uint16_t

from bitskip.bitstream.hevc.bins cimport BinSink
from bitskip.bitstream.hevc.record cimport Cell, Square
from bitskip.encoder.hevc.search cimport Search

cdef enum:  # Snapshot.components
    LUMA = 1
    CHROMA = 6

cdef struct Snapshot:
    Square square
    int components
    BinSink sink
    Cell cells[256]
    uint16_t samples[6144]
    short levels[6144]

cdef void transfer(Search* search, Snapshot* snapshot, bint restores) noexcept nogil
cdef void save(Search* search, Snapshot* snapshot, Square square, int components) noexcept nogil
cdef void keep_better(Search* search, Snapshot* snapshot) noexcept nogil

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef void read_from_partition(SliceParser* parser) noexcept nogil

cdef void read_without_inter_counts(SliceParser* parser) noexcept nogil

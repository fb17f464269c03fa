from bitskip.bitstream.hevc.bins cimport BinSink
from bitskip.bitstream.hevc.record cimport Record, Sao

cdef void write_offsets(BinSink* sink, int component, int depth, const Sao* sao) noexcept nogil
cdef void write_sao(BinSink* sink, const Record* record, int address) noexcept nogil

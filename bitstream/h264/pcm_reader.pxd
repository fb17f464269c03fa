from bitskip.bitstream.h264.macroblock cimport PcmSamples
from bitskip.bitstream.h264.parser cimport Name, SliceParser
from bitskip.bitstream.reader cimport BitReader

cdef void read_pcm(SliceParser* parser, int plane) noexcept nogil

cdef void read_samples(BitReader* reader, PcmSamples samples, int count, int depth, Name name) noexcept nogil

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.reconstruction.h264.samples cimport Picture

cdef bint read_colour_plane(
    SliceParser* parser, const Picture* picture, Macroblock* luma, int plane, int x, int y
) noexcept nogil

"""7.3.5: reads the samples of an I_PCM macroblock."""

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import start_engine
from cython.cimports.bitskip.bitstream.h264.macroblock import PcmSamples
from cython.cimports.bitskip.bitstream.h264.parser import Name, SliceParser, catch_up
from cython.cimports.bitskip.bitstream.reader import BitReader, fail, read_bits
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_420, CHROMA_422, CHROMA_444
from cython.cimports.libc.string import memset


def read_pcm(parser: SliceParser, plane: int) -> None:
    """The planes of 4:4:4 come one at a time; otherwise plane 0 brings its chroma with it."""
    mb, reader, slice = parser.mb, cython.address(parser.reader), cython.address(parser.slice)
    memset(mb.total_coeff, 16, cython.sizeof(mb.total_coeff))
    if plane:
        read_samples(reader, parser.residual.pcm, 256, slice.chroma_depth, b"pcm_sample_chroma")
    else:
        if slice.cabac:
            catch_up(parser)
        # x264 ends its arithmetic code with a bit of its own, so only CAVLC can be held to zeros.
        if read_bits(reader, -reader.position & 7, b"pcm_alignment_zero_bit") and not slice.cabac:
            fail(reader, b"an alignment bit is 1", b"pcm_alignment_zero_bit")
        read_samples(reader, parser.residual.pcm, 256, slice.depth, b"pcm_sample_luma")
    if slice.chroma_format <= CHROMA_422:
        count = 128 if slice.chroma_format == CHROMA_420 else 256
        read_samples(reader, parser.residual.pcm + 256, count, slice.chroma_depth, b"pcm_sample_chroma")
    if slice.cabac and (slice.chroma_format != CHROMA_444 or plane == 2):
        start_engine(parser)
        catch_up(parser)


def read_samples(reader: BitReader, samples: PcmSamples, count: int, depth: int, name: Name) -> None:
    if depth == 8 and reader.position + 8 * count <= reader.watch:  # no trace and no fault: just copy
        data = reader.data + (reader.position >> 3)
        for index in range(count):
            samples[index] = data[index]
        reader.position += 8 * count
        return
    for index in range(count):
        samples[index] = read_bits(reader, depth, name)

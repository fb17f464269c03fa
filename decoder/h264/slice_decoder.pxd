cimport cython
from libc.stdint cimport int32_t

from bitskip.bitstream.h264.interlace.pair_neighbours cimport Pair
from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.bitstream.h264.record_sink cimport RecordSink
from bitskip.bitstream.reader cimport BitReader
from bitskip.decoder.h264.block_export cimport BlockExport
from bitskip.decoder.h264.rows cimport Rows
from bitskip.decoder.h264.slice_setup cimport SliceSetup
from bitskip.reconstruction.h264.samples cimport Picture, References, Target


@cython.final
cdef class SliceDecoder:
    cdef SliceParser parser
    cdef SliceSetup setup
    cdef Pair pair
    cdef BitReader partitions[2]
    cdef const Picture* views[3]  # of the frame, by structure
    cdef const Picture* picture
    cdef const References* references
    cdef const Picture* colocated
    cdef const int32_t* next_addresses  # NULL without slice groups
    cdef readonly Rows rows
    cdef BlockExport export  # or None
    cdef RecordSink rewriter  # or None
    cdef object tool_calls  # or None
    cdef int plane  # colour_plane_id
    cdef int slice_number
    cdef int counted_bits
    cdef readonly int largest_macroblock
    cdef readonly int largest_address
    cdef object owner, sets, rest, group_key, groups, mvds
    cdef bint tolerant

    cdef int prepare(self, object coded) except -1
    cdef int take_groups(self, object coded) except -1
    cdef void use_view(self, int structure) noexcept nogil
    cdef void decode_slice_data(self, int first) noexcept nogil
    cdef bint enter(self, Macroblock* mb, int address) noexcept nogil
    cdef bint decode_single(self, int address, int x, int y) noexcept nogil
    cdef bint decode_pair(self, int address, int x, int y) noexcept nogil
    cdef bint finish_macroblock(self, const Picture* picture, int x, int y) noexcept nogil
    cdef void decode_colour_planes(self, const Target* target, int x, int y) noexcept nogil
    cdef void export_plane(self, const Target* target, int plane) noexcept nogil
    cdef void count_bits(self) noexcept nogil

from libc.stdint cimport int64_t

from bitskip.bitstream.hevc.bins cimport BinSink
from bitskip.bitstream.hevc.cursor cimport Cursor
from bitskip.bitstream.hevc.neighbours cimport LikelyModes
from bitskip.bitstream.hevc.record cimport Record, Square, Tools
from bitskip.bitstream.hevc.scans cimport Scan

cdef struct Writer:
    BinSink sink
    Cursor cursor
    int64_t residual_bits  # that the engine has taken for levels and PCM samples

cdef void write_split_flag(BinSink* sink, const Record* record, Square node, bint is_split) noexcept nogil
cdef void write_unit_kind(BinSink* sink, const Tools* tools, int log2, int flags) noexcept nogil
cdef void write_mode_index(BinSink* sink, const LikelyModes* likely, int mode) noexcept nogil
cdef void write_chroma_mode(BinSink* sink, int mode, int luma_mode) noexcept nogil
cdef void write_block(
    BinSink* sink, const Tools* tools, const Scan* scan, bint is_lossy, bint skipped, const short* levels
) noexcept nogil
cdef int coded_chroma(const Record* record, Square node) noexcept nogil
cdef int write_chroma_flags(
    BinSink* sink, const Record* record, Square node, int depth, int parent
) noexcept nogil
cdef void write_pcm(Writer* writer, Square unit) noexcept nogil
cdef void write_modes(BinSink* sink, const Record* record, Square unit) noexcept nogil
cdef void write_qp_delta(Writer* writer, int qp) noexcept nogil
cdef void write_stored_block(Writer* writer, int component, Square square) noexcept nogil
cdef void write_transform_tree(Writer* writer, Square node, int depth, int chroma) noexcept nogil
cdef void write_quadtree(Writer* writer, Square node) noexcept nogil

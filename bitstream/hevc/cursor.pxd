from bitskip.bitstream.hevc.contexts cimport Contexts
from bitskip.bitstream.hevc.record cimport Record, Slice, Square

cdef struct Cursor:  # how far a parser or a writer has come in a picture
    Record* record
    Slice slice
    int order  # of the current tree unit
    int qp  # of the current coding unit
    bint needs_qp_delta
    Contexts row_start  # for the next row of a wavefront

cdef bint starts_row(const Record* record, int address) noexcept nogil
cdef bint starts_substream(const Record* record, int order) noexcept nogil
cdef bint is_available(const Record* record, int address, int right, int down) noexcept nogil
cdef Square enter_tree_unit(Cursor* cursor, Contexts* contexts) noexcept nogil
cdef void leave_tree_unit(Cursor* cursor, const Contexts* contexts) noexcept nogil
cdef void start_qp_group(Cursor* cursor, Square group, bint is_split) noexcept nogil
cdef void store_qp(const Cursor* cursor, Square unit) noexcept nogil

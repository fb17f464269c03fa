cimport cython

from bitskip.bitstream.hevc.record cimport Record, Slice

cdef Slice slice_of(object header, object pps, int address) except *


@cython.final
cdef class CodedPicture:
    cdef Record record
    cdef readonly object sps, pps, cells, sao, levels, scan
    cdef object _tree_units, _motion, _blocks

    cpdef void reset(self, object pps) except *
    cdef void _read_tools(self) except *
    cdef void _lay_out_tiles(self) except *

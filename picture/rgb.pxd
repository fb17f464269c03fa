from libc.stdint cimport uint8_t

from bitskip.picture.rgb_conversion cimport RgbConversion

ctypedef const uint8_t* Row
ctypedef uint8_t* RgbRow
ctypedef const RgbConversion* Conversion

cdef int _sample(Row row, int x, bint is_deep) noexcept nogil
cdef uint8_t _channel(int value) noexcept nogil
cdef void _convert_row(Row y, Row u, Row v, RgbRow rgb, int start, int width, Conversion c) noexcept nogil

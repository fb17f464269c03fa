from libc.stdint cimport uint8_t, uint16_t

cdef enum:  # symbols of the joint code of mb_type and coded_block_pattern. Those below are patterns of I_NxN.
    FIRST_16X16_SYMBOL = 48
    PCM_SYMBOL = 54
    TYPE_SYMBOLS = 55

cdef enum:
    LONGEST_TYPE_CODE = 9

cdef uint8_t TYPE_LENGTHS[3][TYPE_SYMBOLS]
cdef uint16_t TYPE_CODES[3][TYPE_SYMBOLS]
cdef uint8_t TYPE_SYMBOL_AT[3][512]  # by the next nine bits

# By mode. A level is sent as if it lay at the place that the zigzag reaches at the same time as its own scan.
cdef uint8_t SCANS_4X4[9][16]
cdef uint8_t SCAN_PLACES_4X4[9][16]  # by a level's place in the zigzag: its place in that scan
cdef uint8_t SENT_AT_4X4[9][16]  # by a level's raster index
cdef uint8_t SENT_AT_8X8[9][64]

cdef void start_rank_contexts(uint8_t* states) noexcept nogil
cdef void tabulate_codes() except *

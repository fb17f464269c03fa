from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock

ctypedef const uint8_t* Scan

cdef Macroblock ABSENT
cdef uint8_t[16] ZIGZAG_4X4
cdef uint8_t[64] ZIGZAG_8X8
cdef uint8_t[64] INTERLEAVED_SCANS
cdef uint8_t[4] CHROMA_DC_SCAN
cdef uint8_t[48] INTRA_PATTERNS
cdef uint8_t[48] INTER_PATTERNS
cdef uint8_t[16] INTRA_LUMA_PATTERNS
cdef uint8_t[16] INTER_LUMA_PATTERNS

from bitskip.encoder.h264.context cimport Settings

cdef class SequenceSettings:
    cdef Settings settings

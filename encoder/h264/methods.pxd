from bitskip.encoder.h264.site cimport IntraMethod, MotionMethod, Settings

cdef class Methods:
    cdef Settings settings

cdef void choose_intra(IntraMethod* method, str name)
cdef void choose_motion(MotionMethod* method, str name, int depth)
cdef void choose_inter(Settings* settings, str name)

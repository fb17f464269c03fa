from bitskip.picture.distortion_table cimport (
    Average, Copy, Measure, MeasureFour, MeasureMean, MeasurePlane, MeasureTile
)

cdef extern from "bitskip/picture/simd/avx2/distortion.h":
    Measure sad "SAD_KERNEL"(int shape, bint deep)
    Measure satd "SATD_KERNEL"(int shape, bint deep)
    Measure ssd "SSD_KERNEL"(int shape, bint deep)
    MeasureFour sad_four "SAD_FOUR_KERNEL"(int shape, bint deep)
    MeasureMean satd_of_mean "SATD_OF_MEAN_KERNEL"(int shape, bint deep)
    Copy copy "COPY_KERNEL"(int shape, bint deep)
    Average average "AVERAGE_KERNEL"(int shape, bint deep)
    MeasureTile satd_8x8 "IF_X86(satd_tile)"
    MeasurePlane plane_ssd "IF_X86(plane_ssd)"
    MeasureTile deep_satd_8x8 "IF_X86(deep_satd_tile)"

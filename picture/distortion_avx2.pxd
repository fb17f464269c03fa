from bitskip.picture.distortion_table cimport (
    Average, Copy, Measure, MeasureFour, MeasureGrid, MeasurePlane, MeasureTile
)

cdef extern from "bitskip/picture/distortion_avx2.h":
    Measure sad "SAD_OF_SHAPE"(int shape)
    Measure satd "SATD_OF_SHAPE"(int shape)
    Measure ssd "SSD_OF_SHAPE"(int shape)
    MeasureFour sad_four "SAD_FOUR_OF_SHAPE"(int shape)
    Copy copy "COPY_OF_SHAPE"(int shape)
    Average average "AVERAGE_OF_SHAPE"(int shape)
    MeasureGrid sad_grid "IF_X86(sad_grid)"
    MeasureTile satd_8x8 "IF_X86(satd_tile)"
    MeasurePlane plane_ssd "IF_X86(plane_ssd)"

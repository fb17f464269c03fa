from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.h264.kernels cimport ComponentFilters, Kernels as H264Kernels, TapTables
from bitskip.picture.h264.quantiser cimport TransformKernels, WindowSearch
from bitskip.picture.hevc.kernels cimport Kernels as HevcKernels
from bitskip.picture.rgb_conversion cimport RgbKernel

cdef extern from "bitskip/picture/simd/table.h" nogil:
    ctypedef struct SimdKernels:  # NULL where there is no kernel, and the plain twin serves
        Distortion distortion
        H264Kernels h264
        ComponentFilters component_filters
        TransformKernels transforms
        HevcKernels hevc
        WindowSearch best_in_window
        RgbKernel rgb_row
        TapTables* taps  # for the caller to fill

    # Two tables: for 8 bits, then for 9 and 10. NULL if this processor lacks the instructions.
    const SimdKernels* portable_kernels()
    const SimdKernels* avx2_kernels()

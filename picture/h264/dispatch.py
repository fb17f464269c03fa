"""Chooses between the plain kernels and the SIMD ones."""

import cython
from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.h264.edge_filter import install_edge_filter
from cython.cimports.bitskip.picture.h264.interpolation import install_interpolation
from cython.cimports.bitskip.picture.h264.intra_blocks import install_intra_blocks
from cython.cimports.bitskip.picture.h264.intra_macroblocks import install_intra_macroblocks
from cython.cimports.bitskip.picture.h264.kernels import Kernels
from cython.cimports.bitskip.picture.h264.transform import install_transform

PLAIN = cython.declare(Kernels)
AVX2 = cython.declare(Kernels)
DEEP_AVX2 = cython.declare(Kernels)  # above 8 bits: plain, but for the one kernel that reads no samples


def kernels_for(depth: int) -> Kernels:
    if not uses_avx2():
        return cython.address(PLAIN)
    return cython.address(AVX2) if depth == 8 else cython.address(DEEP_AVX2)


def install(kernels: Kernels, simd: bool) -> None:
    install_intra_blocks(kernels, simd)
    install_intra_macroblocks(kernels, simd)
    install_transform(kernels, simd)
    install_interpolation(kernels, simd)
    install_edge_filter(kernels, simd)


install(cython.address(PLAIN), False)
install(cython.address(AVX2), True)
install(cython.address(DEEP_AVX2), False)
DEEP_AVX2.compare_motion = AVX2.compare_motion

"""Chooses between the plain kernels and the SIMD ones."""

import cython
from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.h264.edge_filter import install_edge_filter
from cython.cimports.bitskip.picture.h264.interpolation import install_interpolation
from cython.cimports.bitskip.picture.h264.intra_blocks import install_intra_blocks
from cython.cimports.bitskip.picture.h264.intra_macroblocks import install_intra_macroblocks
from cython.cimports.bitskip.picture.h264.kernels import Kernels
from cython.cimports.bitskip.picture.h264.ranking import install_ranking
from cython.cimports.bitskip.picture.h264.transform import install_transform
from cython.cimports.bitskip.picture.simd.avx2.h264 import deep

PLAIN = cython.declare(Kernels)
AVX2 = cython.declare(Kernels)
DEEP_AVX2 = cython.declare(Kernels)  # for 9 and 10 bits


def kernels_for(depth: int) -> Kernels:
    if depth > 10 or not uses_avx2():  # residuals are exported at 16 bits
        return cython.address(PLAIN)
    return cython.address(AVX2) if depth == 8 else cython.address(DEEP_AVX2)


def install(kernels: Kernels, simd: bool) -> None:
    install_intra_blocks(kernels, simd)
    install_intra_macroblocks(kernels, simd)
    install_ranking(kernels, simd)
    install_transform(kernels, simd)
    install_interpolation(kernels, simd)
    install_edge_filter(kernels, simd)


def install_deep(kernels: Kernels) -> None:
    """Intra prediction stays plain."""
    install(kernels, False)
    kernels.satd_all_4x4 = deep.satd_all_4x4
    kernels.add_4x4, kernels.add_8x8 = deep.add_4x4, deep.add_8x8
    kernels.add_4x4_blocks, kernels.add_16x16 = deep.add_4x4_blocks, deep.add_16x16
    kernels.add_chroma = deep.add_chroma
    kernels.interpolate_luma, kernels.interpolate_chroma = deep.interpolate_luma, deep.interpolate_chroma
    kernels.weigh, kernels.make_half_samples = deep.weigh, deep.make_half_samples
    kernels.compare_motion = AVX2.compare_motion
    kernels.filter_edge[0], kernels.filter_edge[1] = deep.filter_vertical_edge, deep.filter_horizontal_edge


install(cython.address(PLAIN), False)
install(cython.address(AVX2), True)
install_deep(cython.address(DEEP_AVX2))

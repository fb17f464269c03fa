"""The tables of kernels: the plain ones, overridden by those of each instruction set."""

import cython
from cython.cimports.bitskip.picture.cpu import VARIANTS, override, simd_kernels, variant_for
from cython.cimports.bitskip.picture.h264.edge_filter import install_edge_filter
from cython.cimports.bitskip.picture.h264.interpolation import install_interpolation
from cython.cimports.bitskip.picture.h264.intra_blocks import TAPS, install_intra_blocks
from cython.cimports.bitskip.picture.h264.intra_macroblocks import install_intra_macroblocks
from cython.cimports.bitskip.picture.h264.kernels import Kernels
from cython.cimports.bitskip.picture.h264.ranking import install_ranking
from cython.cimports.bitskip.picture.h264.transform import install_transform

TABLES = cython.declare(Kernels[VARIANTS])


def kernels_for(depth: int) -> Kernels:
    return TABLES + variant_for(depth)


def make_tables() -> None:
    for variant in range(VARIANTS):
        kernels, simd = TABLES + variant, simd_kernels(variant)
        install_intra_blocks(kernels)
        install_intra_macroblocks(kernels)
        install_ranking(kernels)
        install_transform(kernels)
        install_interpolation(kernels)
        install_edge_filter(kernels)
        override(kernels, cython.address(simd.h264), cython.sizeof(Kernels))
        if simd.taps:
            simd.taps[0] = TAPS


make_tables()

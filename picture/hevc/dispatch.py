"""Fills the table of kernels for the instruction set in use."""

from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.hevc.deblock import install_deblock
from cython.cimports.bitskip.picture.hevc.intra import install_intra
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.sao import install_sao
from cython.cimports.bitskip.picture.hevc.transform import install_transform


def choose_kernels(kernels: Kernels) -> None:
    simd = uses_avx2()
    install_intra(kernels, simd)
    install_transform(kernels, simd)
    install_deblock(kernels, simd)
    install_sao(kernels, simd)

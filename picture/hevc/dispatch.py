"""The table of kernels: the plain ones, overridden by those of the instruction set in use."""

from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.hevc.deblock import install_deblock
from cython.cimports.bitskip.picture.hevc.inter import install_inter
from cython.cimports.bitskip.picture.hevc.intra import install_intra
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.sao import install_sao
from cython.cimports.bitskip.picture.hevc.transform import install_transform
from cython.cimports.bitskip.picture.simd.avx2.hevc.table import install_avx2


def choose_kernels(kernels: Kernels) -> None:
    install_intra(kernels)
    install_inter(kernels)
    install_transform(kernels)
    install_deblock(kernels)
    install_sao(kernels)
    if uses_avx2():
        install_avx2(kernels)

"""The table of kernels: the plain ones, overridden by those of the instruction set in use."""

import cython
from cython.cimports.bitskip.picture.cpu import override, simd_kernels, variant_for
from cython.cimports.bitskip.picture.hevc.deblock import install_deblock
from cython.cimports.bitskip.picture.hevc.inter import install_inter
from cython.cimports.bitskip.picture.hevc.intra import install_intra
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.sao import install_sao
from cython.cimports.bitskip.picture.hevc.transform import install_transform


def choose_kernels(kernels: Kernels, depth: int) -> None:
    install_intra(kernels)
    install_inter(kernels)
    install_transform(kernels)
    install_deblock(kernels)
    install_sao(kernels)
    override(kernels, cython.address(simd_kernels(variant_for(depth)).hevc), cython.sizeof(Kernels))

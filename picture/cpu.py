"""Picks the instruction set. `BITSKIP_SIMD=off` in the environment selects the plain kernels."""

import os

from cython.cimports.bitskip.picture.bits import processor_has_avx2

avx2_enabled = False


def uses_avx2() -> bool:
    return avx2_enabled


def use_simd(wanted: bool) -> None:
    """Chooses the kernels of the encoders and decoders that are made from now on."""
    global avx2_enabled
    avx2_enabled = wanted and processor_has_avx2()


use_simd(os.environ.get("BITSKIP_SIMD", "").lower() not in ("off", "0"))

"""Picks the instruction set: the best that this processor has, unless `BITSKIP_SIMD` names another."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.picture.simd.table import SimdKernels, avx2_kernels, portable_kernels

from bitskip.picture.errors import notify

if TYPE_CHECKING:
    from cython.cimports.bitskip.picture.cpu import Overrides, SimdTables, Table

NAMES = ("off", "portable", "avx2")  # the slowest first
NO_KERNELS = cython.declare(SimdKernels)
SETS = cython.declare(SimdTables[3])  # by name; NULL where there are none
SETS[1], SETS[2] = portable_kernels(), avx2_kernels()
chosen = cython.declare(cython.int)


def available() -> list[str]:
    return [name for index, name in enumerate(NAMES) if name == "off" or SETS[index] != cython.NULL]


def in_use() -> str:
    return NAMES[chosen]


def use(name: str) -> None:
    """Chooses the kernels of the encoders and decoders that are made from now on."""
    global chosen
    if name not in available():
        raise ValueError(f"this processor has {', '.join(available())}, but not {name!r}")
    chosen = NAMES.index(name)


def variant_for(depth: int) -> int:
    return 0 if depth > 10 else 2 * chosen + (1 if depth > 8 else 0)


def simd_kernels(variant: int) -> SimdKernels:
    return SETS[variant >> 1] + (variant & 1) if SETS[variant >> 1] else cython.address(NO_KERNELS)


def override(table: Table, overrides: Overrides, size: int) -> None:
    """Replaces each kernel for which there is another."""
    kernels, others = cython.cast(cython.pp_void, table), cython.cast(cython.pp_void, overrides)
    for i in range(size // cython.sizeof(cython.p_void)):
        if others[i]:
            kernels[i] = others[i]


def _from_environment() -> str:
    best, value = available().pop(), os.environ.get("BITSKIP_SIMD", "")
    name = "off" if value == "0" else value.lower() or best
    if name in available():
        return name
    notify(f"BITSKIP_SIMD={value} is ignored: this processor has {', '.join(available())}. Using {best}")
    return best


use(_from_environment())

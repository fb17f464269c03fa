"""Puts the AVX2 kernels into HEVC's table. Each takes samples of any depth."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.bitskip.picture.hevc.intra import rate_each_mode
from cython.cimports.bitskip.picture.hevc.kernels import Kernels, References, TileCosts
from cython.cimports.bitskip.picture.plane import Plane

if TYPE_CHECKING:
    from cython.cimports.bitskip.picture.simd.avx2.hevc.table import (
        add,
        average,
        chroma_columns,
        chroma_rows,
        divide_group,
        find_groups,
        forward,
        interpolate_chroma,
        interpolate_luma,
        inverse,
        luma_columns,
        luma_rows,
        offset_bands,
        offset_edges,
        predict,
        rate_byte_modes,
        scale,
        smooth,
        subtract,
        tally_edges,
        weigh,
    )


def rate_modes(
    source: Plane, references: References, log2: int, tile_log2: int, smoothed: int, tiles: TileCosts
) -> None:
    rate_at_once = rate_byte_modes  # its name alone is NULL on other processors, and cannot be called
    if source.depth == 8:
        rate_at_once(source, references, log2, tile_log2, smoothed, tiles)
    else:
        rate_each_mode(predict, source, references, log2, tile_log2, smoothed, tiles)


def install_avx2(kernels: Kernels) -> None:
    kernels.smooth, kernels.predict, kernels.rate_modes = smooth, predict, rate_modes
    kernels.interpolate[0], kernels.interpolate[1] = interpolate_luma, interpolate_chroma
    kernels.average, kernels.weigh = average, weigh
    kernels.subtract, kernels.forward = subtract, forward
    kernels.find_groups, kernels.divide_group = find_groups, divide_group
    kernels.scale, kernels.inverse, kernels.add = scale, inverse, add
    kernels.filter_luma[0], kernels.filter_luma[1] = luma_columns, luma_rows
    kernels.filter_chroma[0], kernels.filter_chroma[1] = chroma_columns, chroma_rows
    kernels.offset_bands, kernels.offset_edges, kernels.tally_edges = offset_bands, offset_edges, tally_edges

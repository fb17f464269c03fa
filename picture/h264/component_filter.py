"""The deblocking filter's work on one edge of one component (8.7.2)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.h264.edge_filter import filter_line, line_across
from cython.cimports.bitskip.picture.h264.kernels import EdgeThresholds, Thresholds
from cython.cimports.bitskip.picture.plane import Plane, cr_of
from cython.cimports.bitskip.picture.simd.avx2.h264 import component_filter as avx2

if TYPE_CHECKING:
    from cython.cimports.bitskip.picture.h264.component_filter import ComponentFilters

PLAIN = cython.declare(ComponentFilters)
AVX2 = cython.declare(ComponentFilters)
DEEP_AVX2 = cython.declare(ComponentFilters)


def component_filters_for(depth: int) -> ComponentFilters:
    if depth > 10 or not uses_avx2():
        return cython.address(PLAIN)
    return cython.address(AVX2) if depth == 8 else cython.address(DEEP_AVX2)


def filter_luma(edge: Plane, bS: int, thresholds: Thresholds, vertical: bool) -> None:
    for i in range(16):
        strength = bS >> 8 * (i >> 2) & 255
        if strength:
            filter_line(line_across(edge, 0, i, vertical), strength, thresholds, True)


def filter_chroma(edge: Plane, bS: int, thresholds: EdgeThresholds, vertical: bool) -> None:
    for i in range(8):
        strength = bS >> 8 * (i >> 1) & 255
        if strength:
            filter_line(line_across(edge, 0, i, vertical), strength, thresholds + 1, False)
            filter_line(line_across(cr_of(edge), 0, i, vertical), strength, thresholds + 2, False)


def filter_luma_columns(edge: Plane, bS: int, thresholds: Thresholds) -> None:
    filter_luma(edge, bS, thresholds, True)


def filter_luma_rows(edge: Plane, bS: int, thresholds: Thresholds) -> None:
    filter_luma(edge, bS, thresholds, False)


def filter_chroma_columns(edge: Plane, bS: int, thresholds: EdgeThresholds) -> None:
    filter_chroma(edge, bS, thresholds, True)


def filter_chroma_rows(edge: Plane, bS: int, thresholds: EdgeThresholds) -> None:
    filter_chroma(edge, bS, thresholds, False)


PLAIN.luma[0], PLAIN.luma[1] = filter_luma_columns, filter_luma_rows
PLAIN.chroma[0], PLAIN.chroma[1] = filter_chroma_columns, filter_chroma_rows
AVX2.luma[0], AVX2.luma[1] = avx2.luma_columns, avx2.luma_rows
AVX2.chroma[0], AVX2.chroma[1] = avx2.chroma_columns, avx2.chroma_rows
DEEP_AVX2.luma[0], DEEP_AVX2.luma[1] = avx2.deep_luma_columns, avx2.deep_luma_rows
DEEP_AVX2.chroma[0], DEEP_AVX2.chroma[1] = avx2.deep_chroma_columns, avx2.deep_chroma_rows

"""The deblocking filter's work on one edge of one component (8.7.2)."""

import cython
from cython.cimports.bitskip.picture.cpu import VARIANTS, override, simd_kernels, variant_for
from cython.cimports.bitskip.picture.h264.edge_filter import filter_line, line_across
from cython.cimports.bitskip.picture.h264.kernels import ComponentFilters, EdgeThresholds, Thresholds
from cython.cimports.bitskip.picture.plane import Plane, cr_of

TABLES = cython.declare(ComponentFilters[VARIANTS])


def component_filters_for(depth: int) -> ComponentFilters:
    return TABLES + variant_for(depth)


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


def make_tables() -> None:
    for variant in range(VARIANTS):
        table = TABLES + variant
        table.luma[0], table.luma[1] = filter_luma_columns, filter_luma_rows
        table.chroma[0], table.chroma[1] = filter_chroma_columns, filter_chroma_rows
        override(
            table, cython.address(simd_kernels(variant).component_filters), cython.sizeof(ComponentFilters)
        )


make_tables()

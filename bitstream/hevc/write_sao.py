"""7.3.8.3: writes the sample adaptive offsets of a tree unit, as a merge where a neighbour has the same."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import BinSink, put_bin, put_bypass, put_unary
from cython.cimports.bitskip.bitstream.hevc.contexts import SAO_MERGE, SAO_TYPE
from cython.cimports.bitskip.bitstream.hevc.record import (
    ABOVE,
    LEFT,
    SAO_BAND,
    SAO_EDGE,
    SAO_OFF,
    Record,
    Sao,
    subsampling,
)
from cython.cimports.bitskip.picture.hevc.sao import largest_offset
from cython.cimports.libc.string import memcmp


def write_offsets(sink: BinSink, component: int, depth: int, sao: Sao) -> None:
    if component < 2:
        put_bin(sink, SAO_TYPE, sao.kind != SAO_OFF)
        put_bypass(sink, sao.kind != SAO_OFF, sao.kind == SAO_EDGE)
    if sao.kind == SAO_OFF:
        return
    for i in range(4):
        magnitude = max(sao.offsets[i], -sao.offsets[i])
        for done in range(0, min(magnitude + 1, largest_offset(depth)), 8):  # up to 31 bins, in pieces
            put_unary(sink, min(magnitude - done, 8), min(largest_offset(depth) - done, 8))
    if sao.kind == SAO_BAND:
        for i in range(4):
            put_bypass(sink, sao.offsets[i] != 0, sao.offsets[i] < 0)
        put_bypass(sink, 5, sao.place)
    elif component < 2:
        put_bypass(sink, 2, sao.place)


def write_sao(sink: BinSink, record: Record, address: int) -> None:
    sao, unit = record.sao + 3 * address, record.tree_units + address
    if not (unit.slice.sao[0] or unit.slice.sao[1]):
        return
    for side in range(LEFT, ABOVE + 1):
        if unit.neighbours & side:
            other = sao - 3 * (1 if side == LEFT else record.columns)
            merges = bool(memcmp(sao, other, 3 * cython.sizeof(Sao)) == 0)
            put_bin(sink, SAO_MERGE, merges)
            if merges:
                return
    for component in range(3):
        if unit.slice.sao[subsampling(component)]:
            write_offsets(sink, component, record.tools.depths[subsampling(component)], sao + component)

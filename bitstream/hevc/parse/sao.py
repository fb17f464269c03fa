"""7.3.8.3: parses the sample adaptive offsets of a tree unit."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import decode_bypass, decode_decision
from cython.cimports.bitskip.bitstream.hevc.contexts import SAO_MERGE, SAO_TYPE
from cython.cimports.bitskip.bitstream.hevc.parse.parser import (
    ElementName,
    Parser,
    read_fixed,
    read_flag,
    traced,
)
from cython.cimports.bitskip.bitstream.hevc.record import ABOVE, LEFT, SAO_BAND, SAO_EDGE, Sao, subsampling
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.sao import largest_offset
from cython.cimports.libc.string import memcpy, memset


def parse_kind(parser: Parser, name: ElementName) -> int:
    engine = cython.address(parser.engine)
    kind = decode_decision(engine, parser.contexts.states + SAO_TYPE)
    if kind:
        kind += decode_bypass(engine)
    return traced(parser.trace, engine, name, kind)


def parse_offsets(parser: Parser, sao: Sao, largest: int) -> None:
    engine = cython.address(parser.engine)
    for i in range(4):
        magnitude = 0
        while magnitude < largest and decode_bypass(engine):
            magnitude += 1
        sao.offsets[i] = traced(parser.trace, engine, b"sao_offset_abs", magnitude)
    for i in range(4):
        is_negative = one_if(i >= 2)  # of an edge offset
        if sao.kind == SAO_BAND and sao.offsets[i]:
            is_negative = read_fixed(parser, 1, b"sao_offset_sign")
        if is_negative:
            sao.offsets[i] = -sao.offsets[i]


def parse_sao(parser: Parser, address: int) -> None:
    record = parser.cursor.record
    sao, unit = record.sao + 3 * address, record.tree_units + address
    memset(sao, 0, 3 * cython.sizeof(Sao))
    if not (unit.slice.sao[0] or unit.slice.sao[1]):
        return
    if unit.neighbours & LEFT and read_flag(parser, SAO_MERGE, b"sao_merge_left_flag"):
        memcpy(sao, sao - 3, 3 * cython.sizeof(Sao))
        return
    if unit.neighbours & ABOVE and read_flag(parser, SAO_MERGE, b"sao_merge_up_flag"):
        memcpy(sao, sao - 3 * record.columns, 3 * cython.sizeof(Sao))
        return
    for component in range(3):
        ours = sao + component
        if component == 2:
            ours.kind, ours.place = sao[1].kind, sao[1].place
        elif unit.slice.sao[component]:
            ours.kind = parse_kind(parser, b"sao_type_idx_chroma" if component else b"sao_type_idx_luma")
        if ours.kind:
            parse_offsets(parser, ours, largest_offset(record.tools.depths[subsampling(component)]))
        if ours.kind == SAO_BAND:
            ours.place = read_fixed(parser, 5, b"sao_band_position")
        elif ours.kind == SAO_EDGE and component < 2:
            ours.place = read_fixed(parser, 2, b"sao_eo_class_chroma" if component else b"sao_eo_class_luma")

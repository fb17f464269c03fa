"""Reads the elements that ABS format 2 has in place of the standard's."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import decode_decision
from cython.cimports.bitskip.bitstream.h264.abs.tables import LONGEST_TYPE_CODE, TYPE_LENGTHS, TYPE_SYMBOL_AT
from cython.cimports.bitskip.bitstream.h264.parser import Name, SliceParser, traced
from cython.cimports.bitskip.bitstream.reader import consume, has_failed, leading_zeros, peek, unlikely
from cython.cimports.bitskip.bitstream.trace import log_element
from cython.cimports.bitskip.picture.h264.ranking import NO_KEY
from cython.cimports.bitskip.reconstruction.h264.abs.lists import Ranking, extend_list, finish_list


def read_listed_mode(parser: SliceParser, ranking: Ranking, name: Name) -> int:
    """Reads a rank, and makes only as much of the list as that needs."""
    reader, list = cython.address(parser.reader), ranking.list
    if unlikely(reader.trace != cython.NULL or parser.wants_lists):
        finish_list(ranking)
        trace_list(parser, ranking)
    rank, zeros = cython.declare(cython.int, 0), leading_zeros(peek(reader))
    while True:
        if rank == list.count:
            extend_list(ranking)
        is_last = bool(rank + 1 == list.count and ranking.next == NO_KEY)
        if is_last:
            break
        if parser.slice.cabac:
            if not decode_decision(cython.address(parser.engine), parser.states[0] + list.contexts[rank]):
                break
        elif rank == zeros:
            break
        rank += 1
    if not parser.slice.cabac:
        consume(reader, rank if is_last else rank + 1, name, rank)
    elif rank or not is_last:
        traced(parser, name, rank)
    return list.modes[rank]


def trace_list(parser: SliceParser, ranking: Ranking) -> None:
    """Each entry is an element of no bits."""
    trace = parser.reader.trace
    if trace == cython.NULL or has_failed(cython.address(parser.reader)):
        return
    for rank in range(ranking.list.count):
        if ranking.is_chroma:
            log_element(trace, b"abs_listed_chroma_mode", trace.position, ranking.list.modes[rank])
        else:
            log_element(trace, b"abs_listed_luma_mode", trace.position, ranking.list.modes[rank])


def read_joint_type(parser: SliceParser, table: int) -> int:
    reader = cython.address(parser.reader)
    symbol = TYPE_SYMBOL_AT[table][peek(reader) >> (64 - LONGEST_TYPE_CODE)]
    consume(reader, TYPE_LENGTHS[table][symbol], b"abs_type_and_pattern", symbol)
    return symbol

"""7.3.8.8 and 7.3.8.10: parses the transform tree of a coding unit."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    decode_decision,
    decoded_bits,
)
from cython.cimports.bitskip.bitstream.fault import set_range_fault
from cython.cimports.bitskip.bitstream.hevc.contexts import (
    QP_DELTA,
    TRANSFORM_SKIP,
    cbf_context,
    split_transform_context,
)
from cython.cimports.bitskip.bitstream.hevc.parse.parser import (
    Parser,
    decode_exp_golomb,
    read_fixed,
    read_flag,
    traced,
)
from cython.cimports.bitskip.bitstream.hevc.parse.residual import parse_residual
from cython.cimports.bitskip.bitstream.hevc.record import (
    INTER,
    LOSSLESS,
    LUMA_LEVELS,
    SIGNALLED,
    Square,
    cell_of,
    fill_cells,
    levels_of,
    quarter_of,
    subsampling,
    transform_split,
)
from cython.cimports.bitskip.bitstream.hevc.scans import SCANS, scan_index
from cython.cimports.bitskip.picture.hevc.residual import qp_offset


def parse_qp_delta(parser: Parser) -> None:
    """9.3.3.10."""
    engine = cython.address(parser.engine)
    delta = 0
    while delta < 5 and decode_decision(engine, parser.contexts.states + QP_DELTA + (delta > 0)):
        delta += 1
    if delta == 5:
        delta += decode_exp_golomb(engine, 0)
    if traced(parser.trace, engine, b"cu_qp_delta_abs", delta) and read_fixed(
        parser, 1, b"cu_qp_delta_sign_flag"
    ):
        delta = -delta
    offset = qp_offset(parser.cursor.record.tools.depths[0])
    half = 26 + offset // 2
    if -half <= delta < half:
        parser.cursor.qp = (parser.cursor.qp + offset + delta + 2 * half) % (2 * half) - offset
    else:
        set_range_fault(
            cython.address(parser.fault), b"cu_qp_delta_abs", decoded_bits(engine), delta, -half, half - 1
        )
    parser.cursor.needs_qp_delta = False


def parse_block(parser: Parser, component: int, square: Square) -> None:
    record = parser.cursor.record
    cell, is_chroma = cell_of(record, square), subsampling(component)
    log2, is_lossy = square.log2 - is_chroma, bool(cell.flags & LOSSLESS == 0)
    cell.coded |= 1 << component
    if record.tools.transform_skip and is_lossy and log2 == 2:
        cell.skipped |= read_flag(parser, TRANSFORM_SKIP + is_chroma, b"transform_skip_flag") << component
    scan = SCANS + scan_index(is_chroma, log2, cell.chroma_mode if is_chroma else cell.luma_mode)
    parse_residual(parser, scan, record.tools.sign_hiding and is_lossy, levels_of(record, component, square))


def parse_transform_tree(parser: Parser, node: Square, depth: int, chroma: int, must_split: bool) -> None:
    """`chroma` has the parent's cbf_cb and cbf_cr, as in Cell.coded. `must_split` is interSplit."""
    record = parser.cursor.record
    cell = cell_of(record, node)
    is_split = (
        transform_split(cython.address(record.tools), node.log2, depth, cell.flags) if not must_split else 1
    )
    if is_split == SIGNALLED:
        is_split = read_flag(parser, split_transform_context(node.log2), b"split_transform_flag")
    if node.log2 > 2:
        if chroma & 2 and not read_flag(parser, cbf_context(1, depth), b"cbf_cb"):
            chroma -= 2
        if chroma & 4 and not read_flag(parser, cbf_context(2, depth), b"cbf_cr"):
            chroma -= 4
    if is_split:
        for i in range(4):
            parse_transform_tree(parser, quarter_of(node, i), depth + 1, chroma, False)
    else:
        is_inter = bool(cell.flags & INTER)
        has_luma = 1  # rqt_root_cbf has promised some levels
        if depth or chroma or not is_inter:
            has_luma = read_flag(parser, cbf_context(0, depth), b"cbf_luma")
        if cell.transform_log2 != node.log2 or (is_inter and has_luma):
            cell.transform_log2 = node.log2
            cell.flags |= LUMA_LEVELS if is_inter and has_luma else 0
            fill_cells(record, node, cell[0])
        if parser.cursor.needs_qp_delta and (has_luma or chroma):
            parse_qp_delta(parser)
        if has_luma:
            parse_block(parser, 0, node)
    if node.log2 == 3 or (node.log2 > 3 and not is_split):
        for component in range(1, 3):
            if chroma >> component & 1:
                parse_block(parser, component, node)

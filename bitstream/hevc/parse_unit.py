"""7.3.8.4 to 7.3.8.10: parses a coding quadtree. After a fault it goes on, with safe values."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    decode_bypass,
    decode_bypass_bits,
    decode_decision,
    decoded_bits,
    start_decoding,
)
from cython.cimports.bitskip.bitstream.fault import set_fault, set_range_fault
from cython.cimports.bitskip.bitstream.hevc.contexts import (
    BYPASS_FLAG,
    CHROMA_MODE,
    LIKELY_MODE,
    PART_MODE,
    QP_DELTA,
    SPLIT_UNIT,
    TRANSFORM_SKIP,
    cbf_context,
    split_transform_context,
)
from cython.cimports.bitskip.bitstream.hevc.cursor import start_qp_group, store_qp
from cython.cimports.bitskip.bitstream.hevc.neighbours import (
    SAME_AS_LUMA,
    chroma_mode_of,
    likely_modes,
    likely_modes_below,
    smaller_neighbours,
)
from cython.cimports.bitskip.bitstream.hevc.parse_residual import parse_residual
from cython.cimports.bitskip.bitstream.hevc.parser import Parser, noted, read_end, read_fixed, read_flag
from cython.cimports.bitskip.bitstream.hevc.record import (
    LOSSLESS,
    PCM,
    QUARTERED,
    SIGNALLED,
    Cell,
    Square,
    allows_pcm,
    cell_at,
    cell_of,
    fill_cells,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
    transform_split,
    unit_split,
)
from cython.cimports.bitskip.bitstream.hevc.scans import SCANS, scan_index
from cython.cimports.bitskip.bitstream.reader import bits_at
from cython.cimports.bitskip.bitstream.trace import log_element
from cython.cimports.bitskip.picture.hevc.kernels import DC


def restart_engine(parser: Parser, byte: int) -> None:
    engine = cython.address(parser.engine)
    if not start_decoding(engine, engine.data, engine.size, byte):
        set_fault(
            cython.address(parser.fault), b"the arithmetic code starts above its range", cython.NULL, 8 * byte
        )


def align(parser: Parser, name: bytes) -> int:
    """After a terminating bin, which ends in a 1: the zeros up to the byte whose offset is returned."""
    engine = cython.address(parser.engine)
    position = min(decoded_bits(engine), 8 * engine.size)
    padding = -position & 7
    if bits_at(engine.data, position - 1) >> (63 - padding) ^ (1 << padding):
        set_fault(cython.address(parser.fault), b"the bits up to the byte boundary are wrong", name, position)
    if parser.trace != cython.NULL:
        log_element(parser.trace, name, position + padding, 0)
    return (position + padding) >> 3


def parse_pcm(parser: Parser, unit: Square) -> None:
    record, engine = parser.cursor.record, cython.address(parser.engine)
    position = 8 * align(parser, b"pcm_alignment_zero_bits")
    for component in range(3):
        depth, samples = record.tools.pcm_depths[subsampling(component)], levels_of(record, component, unit)
        for i in range(1 << 2 * (unit.log2 - subsampling(component))):
            samples[i] = bits_at(engine.data, min(position, 8 * engine.size)) >> (64 - depth)
            position += depth
            if parser.trace != cython.NULL:
                log_element(
                    parser.trace,
                    b"pcm_sample_chroma" if component else b"pcm_sample_luma",
                    position,
                    samples[i],
                )
    restart_engine(parser, position >> 3)


def parse_luma_mode(parser: Parser, block: Square, is_likely: bool) -> int:
    likely, engine = likely_modes(parser.cursor.record, block), cython.address(parser.engine)
    if is_likely:
        index = decode_bypass(engine)
        if index:
            index += decode_bypass(engine)
        return likely.modes[noted(parser.trace, engine, b"mpm_idx", index)]
    mode = rank = read_fixed(parser, 5, b"rem_intra_luma_pred_mode")
    for _ in range(3):  # counts past the likely modes without sorting them
        mode = rank + likely_modes_below(cython.address(likely), mode + 1)
    return mode


def parse_chroma_code(parser: Parser) -> int:
    engine = cython.address(parser.engine)
    code = cython.declare(cython.int, SAME_AS_LUMA)
    if decode_decision(engine, parser.contexts.states + CHROMA_MODE):
        code = decode_bypass_bits(engine, 2)
    return noted(parser.trace, engine, b"intra_chroma_pred_mode", code)


def parse_modes(parser: Parser, unit: Square, cell: Cell) -> None:
    """Fills the unit's cells with `cell` and the modes."""
    record = parser.cursor.record
    if not cell.flags & QUARTERED:
        cell.luma_mode = parse_luma_mode(
            parser, unit, read_flag(parser, LIKELY_MODE, b"prev_intra_luma_pred_flag")
        )
        cell.chroma_mode = chroma_mode_of(parse_chroma_code(parser), cell.luma_mode)
        fill_cells(record, unit, cell)
        return
    are_likely, modes = cython.declare(cython.int[4]), cython.declare(cython.int[4])
    for i in range(4):
        are_likely[i] = read_flag(parser, LIKELY_MODE, b"prev_intra_luma_pred_flag")
    for i in range(4):
        cell.luma_mode = modes[i] = parse_luma_mode(parser, quarter_of(unit, i), are_likely[i])
        fill_cells(record, quarter_of(unit, i), cell)  # the next block's likely modes need it
    cell.chroma_mode = chroma_mode_of(parse_chroma_code(parser), modes[0])
    for i in range(4):
        cell.luma_mode = modes[i]
        fill_cells(record, quarter_of(unit, i), cell)


def parse_qp_delta(parser: Parser) -> None:
    """9.3.3.10."""
    engine = cython.address(parser.engine)
    delta = length = 0
    while delta < 5 and decode_decision(engine, parser.contexts.states + QP_DELTA + (delta > 0)):
        delta += 1
    if delta == 5:
        while length < 6 and decode_bypass(engine):
            length += 1
        delta += (1 << length) - 1 + decode_bypass_bits(engine, length)
    if noted(parser.trace, engine, b"cu_qp_delta_abs", delta) and read_fixed(
        parser, 1, b"cu_qp_delta_sign_flag"
    ):
        delta = -delta
    if -26 <= delta <= 25:
        parser.cursor.qp = (parser.cursor.qp + delta + 52) % 52
    else:
        set_range_fault(
            cython.address(parser.fault), b"cu_qp_delta_abs", decoded_bits(engine), delta, -26, 25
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


def parse_transform_tree(parser: Parser, node: Square, depth: int, chroma: int) -> None:
    """`chroma` has the parent's cbf_cb and cbf_cr, as in Cell.coded."""
    record = parser.cursor.record
    cell = cell_of(record, node)
    is_split = transform_split(cython.address(record.tools), node.log2, depth, cell.flags & QUARTERED)
    if is_split == SIGNALLED:
        is_split = read_flag(parser, split_transform_context(node.log2), b"split_transform_flag")
    if node.log2 > 2:
        if chroma & 2 and not read_flag(parser, cbf_context(1, depth), b"cbf_cb"):
            chroma -= 2
        if chroma & 4 and not read_flag(parser, cbf_context(2, depth), b"cbf_cr"):
            chroma -= 4
    if is_split:
        for i in range(4):
            parse_transform_tree(parser, quarter_of(node, i), depth + 1, chroma)
    else:
        if cell.transform_log2 != node.log2:
            cell.transform_log2 = node.log2
            fill_cells(record, node, cell[0])
        has_luma = read_flag(parser, cbf_context(0, depth), b"cbf_luma")
        if parser.cursor.needs_qp_delta and (has_luma or chroma):
            parse_qp_delta(parser)
        if has_luma:
            parse_block(parser, 0, node)
    if node.log2 == 3 or (node.log2 > 3 and not is_split):
        for component in range(1, 3):
            if chroma >> component & 1:
                parse_block(parser, component, node)


def parse_coding_unit(parser: Parser, unit: Square) -> None:
    record = parser.cursor.record
    cell = cython.declare(Cell)
    cell.unit_log2 = cell.transform_log2 = unit.log2
    cell.luma_mode = cell.chroma_mode = DC
    cell.qp = parser.cursor.qp
    cell.flags = cell.coded = cell.skipped = 0
    if record.tools.lossless and read_flag(parser, BYPASS_FLAG, b"cu_transquant_bypass_flag"):
        cell.flags |= LOSSLESS
    if unit.log2 == record.tools.min_unit_log2:
        engine = cython.address(parser.engine)
        if noted(
            parser.trace,
            engine,
            b"part_mode",
            1 - decode_decision(engine, parser.contexts.states + PART_MODE),
        ):
            cell.flags |= QUARTERED
            cell.transform_log2 -= 1
    may_be_pcm = bool(allows_pcm(cython.address(record.tools), unit.log2) and not cell.flags & QUARTERED)
    if may_be_pcm and read_end(parser, b"pcm_flag"):
        cell.flags |= PCM
        fill_cells(record, unit, cell)
        parse_pcm(parser, unit)
        return
    parse_modes(parser, unit, cell)
    parse_transform_tree(parser, unit, 0, 2 | 4)
    if parser.cursor.qp != cell.qp:
        store_qp(cython.address(parser.cursor), unit)


def spread_bits(parser: Parser, unit: Square) -> None:
    """Charges a coding unit with all bits since the last one."""
    record, count = parser.cursor.record, 1 << (unit.log2 - 2)
    position = decoded_bits(cython.address(parser.engine))
    share = cython.cast(cython.float, position - parser.unit_start) / (count * count)
    parser.unit_start = position
    for y in range(count):
        row = parser.bits + (cell_at(record, unit.x, unit.y + 4 * y) - record.cells)
        for x in range(count):
            row[x] = share


def parse_quadtree(parser: Parser, node: Square) -> None:
    record = parser.cursor.record
    is_split = unit_split(record, node)
    if is_split == SIGNALLED:
        is_split = read_flag(parser, SPLIT_UNIT + smaller_neighbours(record, node), b"split_cu_flag")
    if record.tools.qp_group_log2:
        start_qp_group(cython.address(parser.cursor), node, is_split)
    if is_split:
        for i in range(4):
            if starts_inside(record, quarter_of(node, i)):
                parse_quadtree(parser, quarter_of(node, i))
    else:
        parse_coding_unit(parser, node)
        if parser.bits != cython.NULL:
            spread_bits(parser, node)

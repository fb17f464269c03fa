"""7.3.8.4, 7.3.8.5 and 7.3.8.7: parses a coding quadtree. After a fault it goes on, with safe values."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    decode_bypass,
    decode_bypass_bits,
    decode_decision,
    decoded_bits,
    start_decoding,
)
from cython.cimports.bitskip.bitstream.fault import set_fault
from cython.cimports.bitskip.bitstream.hevc.contexts import (
    BYPASS_FLAG,
    CHROMA_MODE,
    LIKELY_MODE,
    PART_MODE,
    PRED_MODE,
    SKIP_FLAG,
    SPLIT_UNIT,
)
from cython.cimports.bitskip.bitstream.hevc.cursor import start_qp_group, store_qp
from cython.cimports.bitskip.bitstream.hevc.neighbours import (
    SAME_AS_LUMA,
    chroma_mode_of,
    likely_modes,
    likely_modes_below,
    skipped_neighbours,
    smaller_neighbours,
)
from cython.cimports.bitskip.bitstream.hevc.parse.inter import parse_inter_unit, parse_skipped_unit
from cython.cimports.bitskip.bitstream.hevc.parse.parser import (
    ElementName,
    Parser,
    read_end,
    read_fixed,
    read_flag,
    traced,
)
from cython.cimports.bitskip.bitstream.hevc.parse.transform_tree import parse_transform_tree
from cython.cimports.bitskip.bitstream.hevc.record import (
    INTER,
    LOSSLESS,
    PCM,
    QUARTERED,
    SIGNALLED,
    SKIPPED,
    Cell,
    Square,
    allows_pcm,
    cell_at,
    fill_cells,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
    unit_split,
)
from cython.cimports.bitskip.bitstream.reader import bits_at
from cython.cimports.bitskip.bitstream.trace import log_element
from cython.cimports.bitskip.picture.hevc.kernels import DC


def restart_engine(parser: Parser, byte: int) -> None:
    engine = cython.address(parser.engine)
    if not start_decoding(engine, engine.data, engine.size, byte):
        set_fault(
            cython.address(parser.fault), b"the arithmetic code starts above its range", cython.NULL, 8 * byte
        )


def align(parser: Parser, name: ElementName) -> int:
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
        return likely.modes[traced(parser.trace, engine, b"mpm_idx", index)]
    mode = rank = read_fixed(parser, 5, b"rem_intra_luma_pred_mode")
    for _ in range(3):  # counts past the likely modes without sorting them
        mode = rank + likely_modes_below(cython.address(likely), mode + 1)
    return mode


def parse_chroma_code(parser: Parser) -> int:
    engine = cython.address(parser.engine)
    code = cython.declare(cython.int, SAME_AS_LUMA)
    if decode_decision(engine, parser.contexts.states + CHROMA_MODE):
        code = decode_bypass_bits(engine, 2)
    return traced(parser.trace, engine, b"intra_chroma_pred_mode", code)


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


def parse_intra_unit(parser: Parser, unit: Square, cell: Cell) -> None:
    record, engine = parser.cursor.record, cython.address(parser.engine)
    if unit.log2 == record.tools.min_unit_log2:
        part_mode = 1 - decode_decision(engine, parser.contexts.states + PART_MODE)
        if traced(parser.trace, engine, b"part_mode", part_mode):
            cell.flags |= QUARTERED
            cell.transform_log2 -= 1
    may_be_pcm = bool(allows_pcm(cython.address(record.tools), unit.log2) and not cell.flags & QUARTERED)
    if may_be_pcm and read_end(parser, b"pcm_flag"):
        cell.flags |= PCM
        fill_cells(record, unit, cell)
        parse_pcm(parser, unit)
    else:
        parse_modes(parser, unit, cell)
        parse_transform_tree(parser, unit, 0, 2 | 4, False)


def parse_coding_unit(parser: Parser, unit: Square) -> None:
    record = parser.cursor.record
    cell = cython.declare(Cell)
    cell.unit_log2 = cell.transform_log2 = unit.log2
    cell.luma_mode = cell.chroma_mode = DC
    cell.qp = parser.cursor.qp
    cell.flags = cell.coded = cell.skipped = 0
    if record.tools.lossless and read_flag(parser, BYPASS_FLAG, b"cu_transquant_bypass_flag"):
        cell.flags |= LOSSLESS
    may_be_inter = bool(parser.inter.list_count > 0)
    if may_be_inter and read_flag(parser, SKIP_FLAG + skipped_neighbours(record, unit), b"cu_skip_flag"):
        cell.flags |= INTER | SKIPPED
        fill_cells(record, unit, cell)
        parse_skipped_unit(parser, unit)
    elif may_be_inter and not read_flag(parser, PRED_MODE, b"pred_mode_flag"):
        cell.flags |= INTER
        fill_cells(record, unit, cell)
        parse_inter_unit(parser, unit)
    else:
        parse_intra_unit(parser, unit, cell)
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

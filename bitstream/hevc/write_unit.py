"""7.3.8.4 to 7.3.8.10: writes an intra coding quadtree. Mode decision counts bits with the first half."""

import cython
from cython.cimports.bitskip.bitstream.cabac.encoding import encode_terminate, encoded_bits
from cython.cimports.bitskip.bitstream.hevc.bins import BinSink, put_bin, put_bypass, put_unary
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
    LikelyModes,
    chroma_mode_of,
    likely_index,
    likely_modes,
    likely_modes_below,
    smaller_neighbours,
)
from cython.cimports.bitskip.bitstream.hevc.record import (
    LOSSLESS,
    PCM,
    QUARTERED,
    SIGNALLED,
    Record,
    Square,
    Tools,
    allows_pcm,
    cell_of,
    holds_chroma_block,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
    transform_split,
    unit_split,
)
from cython.cimports.bitskip.bitstream.hevc.scans import SCANS, Scan, scan_index
from cython.cimports.bitskip.bitstream.hevc.write_residual import write_residual
from cython.cimports.bitskip.bitstream.hevc.write_unit import Writer
from cython.cimports.bitskip.bitstream.writer import BitWriter, start_writing, write_bits
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.bitskip.picture.hevc.residual import qp_offset


def write_split_flag(sink: BinSink, record: Record, node: Square, is_split: bool) -> None:
    if unit_split(record, node) == SIGNALLED:
        put_bin(sink, SPLIT_UNIT + smaller_neighbours(record, node), is_split)


def write_unit_kind(sink: BinSink, tools: Tools, log2: int, flags: int) -> None:
    """The elements that Cell.flags stands for."""
    if tools.lossless:
        put_bin(sink, BYPASS_FLAG, flags & LOSSLESS != 0)
    if log2 == tools.min_unit_log2:
        put_bin(sink, PART_MODE, flags & QUARTERED == 0)
    if sink.engine != cython.NULL and allows_pcm(tools, log2) and not flags & QUARTERED:
        encode_terminate(sink.engine, flags & PCM != 0)


def write_mode_index(sink: BinSink, likely: LikelyModes, mode: int) -> None:
    """mpm_idx or rem_intra_luma_pred_mode."""
    index = likely_index(likely, mode)
    if index >= 0:
        put_unary(sink, index, 2)
    else:
        put_bypass(sink, 5, mode - likely_modes_below(likely, mode))


def write_chroma_mode(sink: BinSink, mode: int, luma_mode: int) -> None:
    put_bin(sink, CHROMA_MODE, mode != luma_mode)
    for code in range(4):
        if chroma_mode_of(code, luma_mode) == mode:
            put_bypass(sink, 2, code)


def write_block(
    sink: BinSink, tools: Tools, scan: Scan, is_lossy: bool, skipped: bool, levels: cython.p_short
) -> None:
    if tools.transform_skip and is_lossy and scan.log2 == 2:
        put_bin(sink, TRANSFORM_SKIP + scan.is_chroma, skipped)
    write_residual(sink, scan, tools.sign_hiding and is_lossy, levels)


def coded_chroma(record: Record, node: Square) -> int:
    """cbf_cb and cbf_cr of a node of the transform tree, as in Cell.coded."""
    cell = cell_of(record, node)
    if holds_chroma_block(cell, node):
        return cell.coded & (2 | 4)
    chroma = 0
    for i in range(4):
        chroma |= coded_chroma(record, quarter_of(node, i))
    return chroma


def write_chroma_flags(sink: BinSink, record: Record, node: Square, depth: int, parent: int) -> int:
    """Returns the node's flags, given its parent's."""
    chroma = coded_chroma(record, node)
    for component in range(1, 3):
        if parent >> component & 1:
            put_bin(sink, cbf_context(component, depth), chroma >> component & 1)
    return chroma


def write_pcm(writer: Writer, unit: Square) -> None:
    record, engine = writer.cursor.record, writer.sink.engine
    raw = cython.declare(BitWriter)
    start_writing(cython.address(raw), engine.data + engine.size)
    for component in range(3):
        samples = levels_of(record, component, unit)
        for i in range(1 << 2 * (unit.log2 - subsampling(component))):
            write_bits(cython.address(raw), record.tools.pcm_depths[subsampling(component)], samples[i])
    engine.size += raw.position >> 3
    writer.residual_bits += raw.position


def write_modes(sink: BinSink, record: Record, unit: Square) -> None:
    first = cell_of(record, unit)
    count = 4 if first.flags & QUARTERED else 1
    likely, modes = cython.declare(LikelyModes[4]), cython.declare(cython.int[4])
    for i in range(count):
        likely[i] = likely_modes(record, quarter_of(unit, i))
        modes[i] = cell_of(record, quarter_of(unit, i)).luma_mode
        put_bin(sink, LIKELY_MODE, likely_index(likely + i, modes[i]) >= 0)
    for i in range(count):
        write_mode_index(sink, likely + i, modes[i])
    write_chroma_mode(sink, first.chroma_mode, first.luma_mode)


def write_qp_delta(writer: Writer, qp: int) -> None:
    """9.3.3.10."""
    sink = cython.address(writer.sink)
    period = 52 + qp_offset(writer.cursor.record.tools.depths[0])
    delta = (qp - writer.cursor.qp + period + period // 2) % period - period // 2
    magnitude = max(delta, -delta)
    for i in range(min(magnitude + 1, 5)):
        put_bin(sink, QP_DELTA + (i > 0), i < magnitude)
    if magnitude >= 5:
        length = highest_bit(magnitude - 4)
        put_unary(sink, length, 32)
        put_bypass(sink, length, magnitude - 4 - (1 << length))
    put_bypass(sink, delta != 0, delta < 0)
    writer.cursor.qp = qp
    writer.cursor.needs_qp_delta = False


def write_stored_block(writer: Writer, component: int, square: Square) -> None:
    record, sink = writer.cursor.record, cython.address(writer.sink)
    cell, is_chroma = cell_of(record, square), subsampling(component)
    if cell.coded >> component & 1:
        scan = SCANS + scan_index(
            is_chroma, square.log2 - is_chroma, cell.chroma_mode if is_chroma else cell.luma_mode
        )
        levels, start = levels_of(record, component, square), encoded_bits(sink.engine)
        is_lossy = bool(cell.flags & LOSSLESS == 0)
        write_block(sink, cython.address(record.tools), scan, is_lossy, cell.skipped >> component & 1, levels)
        writer.residual_bits += encoded_bits(sink.engine) - start


def write_transform_tree(writer: Writer, node: Square, depth: int, chroma: int) -> None:
    record, sink = writer.cursor.record, cython.address(writer.sink)
    cell = cell_of(record, node)
    is_split = bool(cell.transform_log2 < node.log2)
    if transform_split(cython.address(record.tools), node.log2, depth, cell.flags) == SIGNALLED:
        put_bin(sink, split_transform_context(node.log2), is_split)
    if node.log2 > 2:
        chroma = write_chroma_flags(sink, record, node, depth, chroma)
    if is_split:
        for i in range(4):
            write_transform_tree(writer, quarter_of(node, i), depth + 1, chroma)
    else:
        put_bin(sink, cbf_context(0, depth), cell.coded & 1)
        if writer.cursor.needs_qp_delta and (cell.coded & 1 or chroma):
            write_qp_delta(writer, cell.qp)
        write_stored_block(writer, 0, node)
    if holds_chroma_block(cell, node):
        write_stored_block(writer, 1, node)
        write_stored_block(writer, 2, node)


def write_quadtree(writer: Writer, node: Square) -> None:
    """Needs an engine. Leaves in the record the QPs that a decoder will know."""
    record, sink, cursor = writer.cursor.record, cython.address(writer.sink), cython.address(writer.cursor)
    cell = cell_of(record, node)
    is_split = bool(cell.unit_log2 < node.log2)
    write_split_flag(sink, record, node, is_split)
    if record.tools.qp_group_log2:
        start_qp_group(cursor, node, is_split)
    if is_split:
        for i in range(4):
            if starts_inside(record, quarter_of(node, i)):
                write_quadtree(writer, quarter_of(node, i))
        return
    write_unit_kind(sink, cython.address(record.tools), node.log2, cell.flags)
    if cell.flags & PCM:
        write_pcm(writer, node)
    else:
        write_modes(sink, record, node)
        write_transform_tree(writer, node, 0, 2 | 4)
    if cell.qp != cursor.qp:
        store_qp(cursor, node)

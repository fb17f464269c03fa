"""8.7: where and how strongly a picture is filtered. Tree units that are not decoded are left out."""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import (
    NO_SLICE,
    SAO_BAND,
    SAO_EDGE,
    Cell,
    Record,
    Slice,
    Square,
    address_at,
    cell_at,
    cell_of,
    quarter_of,
    starts_inside,
    subsampling,
    tree_square,
)
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.deblock import BETAS, TCS
from cython.cimports.bitskip.picture.hevc.kernels import EdgeLimits
from cython.cimports.bitskip.picture.hevc.residual import chroma_qp
from cython.cimports.bitskip.picture.hevc.samples import Samples, copy_area
from cython.cimports.bitskip.picture.hevc.sao import edge_step_x, edge_step_y
from cython.cimports.bitskip.picture.plane import Plane, at, clip3
from cython.cimports.bitskip.reconstruction.hevc.loop_filters import Extent, Stripe
from cython.cimports.bitskip.reconstruction.hevc.reconstruct import Canvas, block_in
from cython.cimports.libc.string import memset


def filters_across(record: Record, address: int, right: int, down: int) -> bool:
    """Whether the filters may use a neighbouring tree unit. Of two slices the later one decides."""
    if not (
        0 <= address % record.columns + right < record.columns
        and 0 <= address // record.columns + down < record.rows
    ):
        return False
    ours = record.tree_units + address
    theirs = ours + down * record.columns + right
    if theirs.slice.address == NO_SLICE or (
        theirs.tile != ours.tile and not record.tools.filter_across_tiles
    ):
        return False
    later = ours if ours.order > theirs.order else theirs
    return theirs.slice.address == ours.slice.address or later.slice.filter_across


def edge_limits(record: Record, slice: Slice, p: Cell, q: Cell, component: int) -> EdgeLimits:
    """8.7.2.5.3 and 8.7.2.5.5. Between intra blocks the boundary strength is always 2."""
    qp = (p.qp + q.qp + 1) >> 1
    if component:
        qp = chroma_qp(qp + record.tools.chroma_qp_offsets[component - 1])
    limits = cython.declare(EdgeLimits)
    limits.beta = 0 if component else BETAS[clip3(0, 51, qp + slice.beta_offset)]
    limits.tc = TCS[clip3(0, 53, qp + 2 + slice.tc_offset)]
    limits.keep_p = p.flags & record.tools.unfiltered_flags != 0
    limits.keep_q = q.flags & record.tools.unfiltered_flags != 0
    return limits


def find_edges(record: Record, y: int, horizontal: int, stripe: Stripe) -> None:
    """8.7.2.3: the left or upper edges of transform blocks, on a grid of 8 luma or 8 chroma samples."""
    width, tree = record.tools.width, 1 << record.tools.tree_log2
    for component in range(3):
        memset(stripe.limits[component], 0, (width // 8 + 4) * cython.sizeof(EdgeLimits))
    for column in range(record.columns):
        address = address_at(record, column * tree, y)
        slice = record.tree_units[address].slice
        if slice.address == NO_SLICE or not slice.deblock:
            continue
        crosses = filters_across(record, address, horizontal - 1, -horizontal)
        for x in range(column * tree, min((column + 1) * tree, width), 8):
            q, position = cell_at(record, x, y), y if horizontal else x
            if position & ((1 << q.transform_log2) - 1) or not (position & (tree - 1) or crosses):
                continue
            p = q - (width >> 2 if horizontal else 1)
            stripe.limits[0][x >> 3] = edge_limits(record, cython.address(slice), p, q, 0)
            if position & 15 == 0:
                for component in range(1, 3):
                    limits = edge_limits(record, cython.address(slice), p, q, component)
                    stripe.limits[component][x >> (4 - horizontal)] = limits


def deblock(canvas: Canvas) -> None:
    """A horizontal edge needs only the rows near it, so one pass down the picture does both directions."""
    stripe, width = cython.declare(Stripe), canvas.record.tools.width
    for y in range(0, canvas.record.tools.height, 8):
        for horizontal in range(2):
            find_edges(canvas.record, y, horizontal, cython.address(stripe))
            canvas.kernels.filter_luma[horizontal](at(canvas.planes[0], 0, y), stripe.limits[0], width // 8)
            count = (width + 8) // 16 if not horizontal else 0 if y & 8 else width // 8
            for component in range(1, 3):
                first = at(canvas.planes[component], 0, y // 2)
                canvas.kernels.filter_chroma[horizontal](first, stripe.limits[component], count)


def extent_of(record: Record, component: int, tree: Square) -> Extent:
    """The part of a tree unit that lies in the picture, in the component's samples."""
    extent = cython.declare(Extent)
    extent.width = min(1 << tree.log2, record.tools.width - tree.x) >> subsampling(component)
    extent.height = min(1 << tree.log2, record.tools.height - tree.y) >> subsampling(component)
    return extent


def undo_borders(
    record: Record, address: int, target: Plane, source: Plane, extent: Extent, step_x: int, step_y: int
) -> None:
    """Restores the samples whose neighbour one step away lies in a tree unit that may not be used."""
    for right in range(1 + one_if(step_x != 0)):
        for down in range(1 + one_if(step_y != 0)):
            if (right or down) and not filters_across(record, address, right * step_x, down * step_y):
                x = (extent.width - 1) * one_if(step_x > 0) if right else one_if(step_x < 0)
                y = (extent.height - 1) * one_if(step_y > 0) if down else one_if(step_y < 0)
                width = 1 if right else extent.width - one_if(step_x != 0)
                height = 1 if down else extent.height - one_if(step_y != 0)
                copy_area(at(target, x, y), at(source, x, y), width, height)


def undo_unfiltered(canvas: Canvas, output: Plane, node: Square) -> None:
    """Restores the lossless units, and the PCM units that are not to be filtered."""
    cell = cell_of(canvas.record, node)
    if cell.unit_log2 < node.log2:
        for i in range(4):
            if starts_inside(canvas.record, quarter_of(node, i)):
                undo_unfiltered(canvas, output, quarter_of(node, i))
    elif cell.flags & canvas.record.tools.unfiltered_flags:
        for component in range(3):
            size = 1 << (node.log2 - subsampling(component))
            copy_area(block_in(output, component, node), block_in(canvas.planes, component, node), size, size)


def offset_tree_unit(canvas: Canvas, output: Plane, address: int) -> None:
    """8.7.3.2. The kernels may spill to the right, so tree units go in raster order."""
    record = canvas.record
    if record.tree_units[address].slice.address == NO_SLICE:
        return
    tree = tree_square(record, address)
    for component in range(3):
        sao, extent = record.sao + 3 * address + component, extent_of(record, component, tree)
        target, source = block_in(output, component, tree), block_in(canvas.planes, component, tree)
        if sao.kind == SAO_BAND:
            canvas.kernels.offset_bands(target, source, extent.width, extent.height, sao.place, sao.offsets)
        elif sao.kind == SAO_EDGE:
            x, y = edge_step_x(sao.place), edge_step_y(sao.place)
            canvas.kernels.offset_edges(
                target, source, extent.width, extent.height, y * source.stride + x, sao.offsets
            )
            undo_borders(record, address, target, source, extent, x, y)
            undo_borders(record, address, target, source, extent, -x, -y)
        else:
            copy_area(target, source, extent.width, extent.height)
    if record.tools.lossless or record.tools.max_pcm_log2:
        undo_unfiltered(canvas, output, tree)


def with_offsets(canvas: Canvas, deblocked: Samples) -> Samples:
    """The finished picture. `deblocked` owns the canvas's planes."""
    count = canvas.record.rows * canvas.record.columns
    for index in range(3 * count):
        if canvas.record.sao[index].kind:
            break
    else:
        return deblocked
    output = Samples(canvas.record.tools.width, canvas.record.tools.height)
    with cython.nogil:
        for address in range(count):
            offset_tree_unit(canvas, output.planes, address)
    return output

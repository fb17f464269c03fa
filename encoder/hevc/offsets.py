"""Decides the sample adaptive offsets of a tree unit, from the errors of the deblocked picture."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT
from cython.cimports.bitskip.bitstream.hevc.record import (
    ABOVE,
    LEFT,
    SAO_BAND,
    SAO_EDGE,
    SAO_OFF,
    Sao,
    subsampling,
    tree_square,
)
from cython.cimports.bitskip.bitstream.hevc.write_sao import write_offsets, write_sao
from cython.cimports.bitskip.encoder.hevc.levels import Quantiser, error_cost
from cython.cimports.bitskip.encoder.hevc.offsets import Errors
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT, Search
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.kernels import Tally
from cython.cimports.bitskip.picture.hevc.sao import edge_step, edge_step_x, edge_step_y, largest_offset
from cython.cimports.bitskip.picture.plane import at, clip3, sample
from cython.cimports.bitskip.reconstruction.hevc.canvas import block_in
from cython.cimports.bitskip.reconstruction.hevc.offsets import extent_of
from cython.cimports.bitskip.reconstruction.hevc.strengths import filters_across
from cython.cimports.libc.string import memcpy, memset


def measure_errors(search: Search, address: int, component: int, errors: Errors) -> None:
    record, tree = search.canvas.record, tree_square(search.canvas.record, address)
    original = block_in(search.source, component, tree)
    decoded = block_in(search.canvas.planes, component, tree)
    extent, errors.largest_offset = extent_of(record, component, tree), largest_offset(search.depth)
    for edge_class in range(4):
        x, y = edge_step_x(edge_class), edge_step_y(edge_class)
        left = one_if(x and not filters_across(record, address, -1, 0))
        top = one_if(y and not filters_across(record, address, 0, -1))
        width = extent.width - left - one_if(x and not filters_across(record, address, 1, 0))
        height = extent.height - top - one_if(y and not filters_across(record, address, 0, 1))
        step, tallies = edge_step(decoded, edge_class), errors.edges[edge_class]
        search.canvas.kernels.tally_edges(
            at(original, left, top), at(decoded, left, top), width, height, step, tallies
        )
    # Count and error share a word, and neighbours use different tables so as not to wait for each other.
    sums = cython.declare(cython.longlong[128])
    memset(sums, 0, cython.sizeof(sums))
    for row in range(extent.height):
        for column in range(0, extent.width, 4):
            for i in range(4):
                actual = sample(decoded, column + i, row)
                error = sample(original, column + i, row) - actual
                sums[32 * i + (actual >> (decoded.depth - 5))] += 65536 * error + 1
    for band in range(32):
        total = sums[band] + sums[32 + band] + sums[64 + band] + sums[96 + band]
        errors.bands[band].count, errors.bands[band].error = total & 65535, total >> 16


def error_change(tally: Tally, offset: int) -> int:
    """To the squared error."""
    return offset * (offset * tally.count - 2 * tally.error)


def offset_cost(quantiser: Quantiser, tally: Tally, offset: int, low: int, high: int) -> int:
    bits = min(max(offset, -offset) + 1, max(-low, high)) + one_if(low < 0 < high and offset != 0)
    return error_cost(quantiser, error_change(tally, offset)) + ONE_BIT * bits


def best_offset(quantiser: Quantiser, tally: Tally, low: int, high: int) -> int:
    """From the mean error towards 0."""
    if tally.count == 0:
        return 0
    sign = -1 if tally.error < 0 else 1
    offset = clip3(low, high, (2 * tally.error + sign * tally.count) // (2 * tally.count))
    best = 0
    while offset:
        if offset_cost(quantiser, tally, offset, low, high) < offset_cost(quantiser, tally, best, low, high):
            best = offset
        offset -= sign
    return best


def edge_offsets(quantiser: Quantiser, errors: Errors, edge_class: int) -> Sao:
    """Valleys may only rise, and peaks only fall."""
    sao, largest = cython.declare(Sao), errors.largest_offset
    sao.kind, sao.place = SAO_EDGE, edge_class
    for i in range(4):
        sao.offsets[i] = best_offset(
            quantiser, errors.edges[edge_class][i], 0 if i < 2 else -largest, largest if i < 2 else 0
        )
    return sao


def band_offsets(quantiser: Quantiser, errors: Errors) -> Sao:
    offsets, costs = cython.declare(cython.int[32]), cython.declare(cython.longlong[32])
    largest = errors.largest_offset
    for band in range(32):
        offsets[band] = best_offset(quantiser, errors.bands[band], -largest, largest)
        costs[band] = offset_cost(quantiser, errors.bands[band], offsets[band], -largest, largest)
    sao, least = cython.declare(Sao), cython.declare(cython.longlong, NO_LIMIT)
    sao.kind, sao.place = SAO_BAND, 0
    for band in range(32 - 3):
        cost = costs[band] + costs[band + 1] + costs[band + 2] + costs[band + 3]
        if cost < least:
            least, sao.place = cost, band
    for i in range(4):
        sao.offsets[i] = offsets[sao.place + i]
    return sao


def sao_gain(search: Search, component: int, errors: Errors, sao: Sao) -> int:
    """What the offsets save in error, as a cost."""
    change = 0
    for i in range(4 * one_if(sao.kind != SAO_OFF)):
        tally = errors.edges[sao.place][i] if sao.kind == SAO_EDGE else errors.bands[(sao.place + i) & 31]
        change += error_change(tally, sao.offsets[i])
    return -error_cost(search.quantisers + subsampling(component), change)


def choose_new(search: Search, first: int, end: int, errors: Errors, chosen: Sao) -> None:
    """For the components from `first` to before `end`, which share their kind and edge class."""
    tried, least = cython.declare(Sao[3]), cython.declare(cython.longlong, NO_LIMIT)
    quantiser = search.quantisers + subsampling(first)
    memset(tried, 0, cython.sizeof(tried))
    for option in range(-1, 5):  # off, the four edge classes, bands
        sink = search.sink
        for component in range(first, end):
            if option == 4:
                tried[component] = band_offsets(quantiser, errors + component)
            elif option >= 0:
                tried[component] = edge_offsets(quantiser, errors + component, option)
            write_offsets(cython.address(sink), component, search.depth, tried + component)
            sink.bits -= sao_gain(search, component, errors + component, tried + component)
        if sink.bits < least:
            least = sink.bits
            memcpy(chosen + first, tried + first, (end - first) * cython.sizeof(Sao))


def decide_offsets(search: Search, address: int) -> None:
    """Offsets of its own, or a neighbour's."""
    record, errors, options = search.canvas.record, cython.declare(Errors[3]), cython.declare(Sao[9])
    ours, size, count = record.sao + 3 * address, 3 * cython.sizeof(Sao), 1
    for component in range(3):
        measure_errors(search, address, component, errors + component)
    choose_new(search, 0, 1, errors, options)
    choose_new(search, 1, 3, errors, options)
    for side in range(LEFT, ABOVE + 1):
        if record.tree_units[address].neighbours & side:
            memcpy(options + 3 * count, ours - 3 * (1 if side == LEFT else record.columns), size)
            count += 1
    before, best = search.sink, 0
    for option in range(count):
        sink = before
        memcpy(ours, options + 3 * option, size)
        write_sao(cython.address(sink), record, address)
        for component in range(3):
            sink.bits -= sao_gain(search, component, errors + component, ours + component)
        if option == 0 or sink.bits < search.sink.bits:
            search.sink, best = sink, option
    memcpy(ours, options + 3 * best, size)

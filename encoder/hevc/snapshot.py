"""Keeps one way of coding a square aside while another is tried in its place."""

from cython.cimports.bitskip.bitstream.hevc.record import Square, cell_at, levels_of, subsampling
from cython.cimports.bitskip.encoder.hevc.search import Search
from cython.cimports.bitskip.encoder.hevc.snapshot import Snapshot
from cython.cimports.bitskip.picture.hevc.squares import copy_square
from cython.cimports.bitskip.picture.plane import plane_over
from cython.cimports.bitskip.reconstruction.hevc.canvas import block_in
from cython.cimports.libc.string import memcpy


def transfer(search: Search, snapshot: Snapshot, restores: bool) -> None:
    record, square = search.canvas.record, snapshot.square
    count = 1 << (square.log2 - 2)
    for y in range(count):
        live, kept = cell_at(record, square.x, square.y + 4 * y), snapshot.cells + count * y
        target, source = live if restores else kept, kept if restores else live
        for x in range(count):
            target[x] = source[x]
    start = 0
    for component in range(3):
        if snapshot.components >> component & 1:
            log2 = square.log2 - subsampling(component)
            block = block_in(search.canvas.planes, component, square)
            levels = levels_of(record, component, square)
            copy = plane_over(snapshot.samples + start, 1 << log2, search.depth)
            if restores:
                copy_square(search.distortion, block, copy, log2)
                memcpy(levels, snapshot.levels + start, 2 << 2 * log2)
            else:
                copy_square(search.distortion, copy, block, log2)
                memcpy(snapshot.levels + start, levels, 2 << 2 * log2)
            start += 1 << 2 * log2


def save(search: Search, snapshot: Snapshot, square: Square, components: int) -> None:
    snapshot.square, snapshot.components, snapshot.sink = square, components, search.sink
    transfer(search, snapshot, False)


def keep_better(search: Search, snapshot: Snapshot) -> None:
    """Goes back to the snapshot unless what was coded since costs less."""
    if snapshot.sink.bits <= search.sink.bits:
        search.sink = snapshot.sink
        transfer(search, snapshot, True)

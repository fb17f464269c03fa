"""6.5.3 to 6.5.5 and 9.3.4.2: a table of scan order and contexts for each kind of block."""

import cython
from cython.cimports.bitskip.bitstream.hevc.contexts import SIGNIFICANT
from cython.cimports.bitskip.bitstream.hevc.scans import (
    DIAGONAL_SCAN,
    HORIZONTAL_SCAN,
    SCANS,
    VERTICAL_SCAN,
    Scan,
)

CONTEXTS_4X4 = (0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8)


def scan_positions(size: int, kind: int = DIAGONAL_SCAN) -> list[tuple[int, int]]:
    """(x, y) in scan order."""
    if kind == HORIZONTAL_SCAN:
        return [(x, y) for y in range(size) for x in range(size)]
    if kind == VERTICAL_SCAN:
        return [(x, y) for x in range(size) for y in range(size)]
    return [(x, line - x) for line in range(2 * size - 1) for x in range(size) if 0 <= line - x < size]


def significance_context(scan: Scan, is_later: int, neighbours: int, place: int) -> int:
    """9.3.4.2.5."""
    first = SIGNIFICANT + 27 * scan.is_chroma
    if scan.log2 == 2:
        return first + CONTEXTS_4X4[place]
    if place == 0 and not is_later:
        return first
    x, y = place & 3, place >> 2
    distance = (x + y + 1) // 2 if neighbours == 0 else y if neighbours == 1 else x if neighbours == 2 else 0
    first += max(2 - distance, 0)
    if scan.is_chroma:
        return first + (9 if scan.log2 == 3 else 12)
    return first + 3 * is_later + (21 if scan.log2 > 3 else 9 if scan.kind == DIAGONAL_SCAN else 15)


def fill_scan(scan: Scan, is_chroma: bool, log2: int, kind: int) -> None:
    scan.kind, scan.log2, scan.is_chroma = kind, log2, is_chroma
    scan.is_transposed = kind == VERTICAL_SCAN
    scan.last_offset = 15 if is_chroma else 3 * (log2 - 2) + ((log2 - 1) >> 2)
    scan.last_shift = log2 - 2 if is_chroma else (log2 + 1) >> 2
    for order, (x, y) in enumerate(scan_positions(1 << (log2 - 2), kind)):
        scan.groups[order] = 8 * y + x
        scan.group_order[8 * y + x] = order
    for order, (x, y) in enumerate(scan_positions(4, kind)):
        scan.places[order] = 4 * y + x
        scan.place_order[4 * y + x] = order
        scan.offsets[order] = (y << log2) + x
        for is_later in range(2):
            for neighbours in range(4):
                context = significance_context(scan, is_later, neighbours, 4 * y + x)
                scan.significance[is_later][neighbours][order] = context


for _index in range(24):
    fill_scan(SCANS + cython.cast(cython.int, _index), _index >= 12, 2 + _index // 3 % 4, _index % 3)

"""Kim and Kim, 2014, "A Fast Intra Prediction Method Using Quadtree Structure and SATD in HEVC Encoder".

If each tile of a unit could have its own mode, their SATDs would sum to `best`. That guesses what splitting
the unit would reach, so a candidate that is far above it is not worth an RD cost.
"""

from cython.cimports.bitskip.bitstream.hevc.record import Square
from cython.cimports.bitskip.encoder.hevc.ranking import measure_tiles
from cython.cimports.bitskip.encoder.hevc.search import Candidates, Search
from cython.cimports.bitskip.picture.hevc.kernels import MODE_COUNT, TileCosts


def best_split(tiles: TileCosts, count: int) -> int:
    best = 0
    for tile in range(count):
        least = tiles[tile].of_mode[0]
        for mode in range(MODE_COUNT):
            least = min(least, tiles[tile].of_mode[mode])
        best += least
    return best


def is_dropped(satd: int, best: int, log2: int) -> bool:
    """(satd - best) / best is above 0.6 at 8x8, and 0.4 or more for larger units. Ours: 0 stays."""
    excess = 10 * (satd - best)
    return satd > 0 and (excess > 6 * best if log2 == 3 else excess >= 4 * best)


def prune(search: Search, unit: Square, candidates: Candidates) -> None:
    """After ranking, which leaves the SATDs of the 8x8 tiles. With no candidate left, the unit is split."""
    if unit.log2 == 3:
        measure_tiles(search, unit, 2)
    best, kept = best_split(search.tiles, max(4, 1 << 2 * (unit.log2 - 3))), 0
    for i in range(candidates.count):
        mode = candidates.modes[i]
        if not is_dropped(candidates.satds.of_mode[mode], best, unit.log2):
            candidates.modes[kept] = mode
            kept += 1
    search.counts.dropped[unit.log2] += candidates.count - kept
    candidates.count = kept

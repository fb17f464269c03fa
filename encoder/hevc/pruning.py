"""Kim and Kim, 2014, "A Fast Intra Prediction Method Using Quadtree Structure and SATD in HEVC Encoder".

If each tile of a unit could have its own mode, their SATDs would sum to `best`. That guesses what splitting
the unit would reach, so a candidate that is far above it is not worth an RD cost.
"""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import Square
from cython.cimports.bitskip.encoder.hevc.pruning import LIMIT_UNIT
from cython.cimports.bitskip.encoder.hevc.ranking import measure_tiles
from cython.cimports.bitskip.encoder.hevc.search import Candidates, Search
from cython.cimports.bitskip.picture.hevc.kernels import MODE_COUNT, TileCosts
from cython.cimports.libc.stdint import int64_t


def best_split(tiles: TileCosts, count: int) -> int:
    best = 0
    for tile in range(count):
        least = tiles[tile].of_mode[0]
        for mode in range(MODE_COUNT):
            least = min(least, tiles[tile].of_mode[mode])
        best += least
    return best


def is_dropped(satd: int, best: int, log2: int, limit: int) -> bool:
    """(satd - best) / best is above the limit at 8x8, and at least that for larger units. Ours: 0 stays."""
    excess, most = LIMIT_UNIT * cython.cast(int64_t, satd - best), limit * cython.cast(int64_t, best)
    return satd > 0 and (excess > most if log2 == 3 else excess >= most)


def prune(search: Search, unit: Square, candidates: Candidates) -> None:
    """After ranking, which leaves the SATDs of the 8x8 tiles. With no candidate left, the unit is split."""
    if unit.log2 == 3:
        measure_tiles(search, unit, 2)
    best, kept = best_split(search.tiles, max(4, 1 << 2 * (unit.log2 - 3))), 0
    limit = search.effort.pruning_limit_8x8 if unit.log2 == 3 else search.effort.pruning_limit
    for i in range(candidates.count):
        mode = candidates.modes[i]
        if not is_dropped(candidates.satds.of_mode[mode], best, unit.log2, limit):
            candidates.modes[kept] = mode
            kept += 1
    search.counts.dropped[unit.log2] += candidates.count - kept
    candidates.count = kept

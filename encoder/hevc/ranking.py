"""Rough mode decision: ranks modes by SATD + sqrt(lambda) * bits, to find the few worth an RD cost."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import BIT_SHIFT, ONE_BIT, bin_cost
from cython.cimports.bitskip.bitstream.hevc.contexts import CHROMA_MODE, LIKELY_MODE
from cython.cimports.bitskip.bitstream.hevc.neighbours import SAME_AS_LUMA, LikelyModes, chroma_mode_of
from cython.cimports.bitskip.bitstream.hevc.record import Square, cell_of
from cython.cimports.bitskip.encoder.hevc.search import Candidates, Search
from cython.cimports.bitskip.encoder.hevc.steering import EVERY_MODE, allowed_modes
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.intra import smoothed_modes
from cython.cimports.bitskip.picture.hevc.kernels import MODE_COUNT, References
from cython.cimports.bitskip.picture.hevc.squares import square_satd
from cython.cimports.bitskip.picture.plane import plane_over
from cython.cimports.bitskip.reconstruction.hevc.canvas import block_in
from cython.cimports.bitskip.reconstruction.hevc.intra import find_references, predict_block


def mode_cost(search: Search, index: int) -> int:
    """The bits of the luma mode with this mpm_idx, or with -1, of any other."""
    flag = bin_cost(cython.address(search.sink.contexts), LIKELY_MODE, index >= 0)
    return flag + ONE_BIT * (5 if index < 0 else min(index + 1, 2))


def measure_tiles(search: Search, block: Square, tile_log2: int) -> None:
    """Fills `search.tiles`, from the references of the open trials."""
    source, references = block_in(search.source, 0, block), cython.address(search.trials.references)
    search.canvas.kernels.rate_modes(
        search.canvas.kernels.predict,
        source,
        references,
        block.log2,
        tile_log2,
        smoothed_modes(block.log2),
        search.tiles,
    )
    search.counts.satds += MODE_COUNT << 2 * (block.log2 - 2)


def rough_key(search: Search, satd: int, bits: int, mode: int) -> int:
    """The rough cost in eighths of 8-bit steps, times 64, plus the mode: sorting these sorts the modes."""
    return (
        (8 * satd >> (search.depth - 8))
        + (cython.cast(cython.longlong, bits) * search.sqrt_lambda >> (BIT_SHIFT + 5))
    ) << 6 | mode


def keep_best(keys: cython.p_int, count: int, wanted: int, margin: int, candidates: Candidates) -> None:
    """The `wanted` best, as far as they are within `margin` percent of the first. A margin of 0 is none."""
    if margin:
        least = keys[0]
        for i in range(count):
            least = min(least, keys[i])
        limit, near = cython.cast(cython.longlong, least) * (100 + margin) // 100, 0
        for i in range(count):
            keys[near] = keys[i]
            near += one_if(keys[i] <= limit)
        count = near
    candidates.count = min(wanted, count)
    previous = cython.declare(cython.uint, 0)  # every key below this is taken
    for rank in range(candidates.count):
        nearest = cython.declare(cython.uint, 0x7FFFFFFF)
        for i in range(count):
            nearest = min(nearest, cython.cast(cython.uint, keys[i]) - previous)
        candidates.modes[rank] = (previous + nearest) & 63
        previous += nearest + 1


def rank_luma(search: Search, block: Square, likely: LikelyModes, candidates: Candidates) -> None:
    measure_tiles(search, block, min(block.log2, 3))
    candidates.satds = search.tiles[0]
    satds, keys = candidates.satds.of_mode, cython.declare(cython.int[35])
    for tile in range(1, 1 << 2 * max(block.log2 - 3, 0)):
        for mode in range(MODE_COUNT):
            satds[mode] += search.tiles[tile].of_mode[mode]
    unlikely = rough_key(search, 0, mode_cost(search, -1), 0)
    for mode in range(MODE_COUNT):
        keys[mode] = unlikely + rough_key(search, satds[mode], 0, mode)
    for index in range(3):
        keys[likely.modes[index]] = rough_key(
            search, satds[likely.modes[index]], mode_cost(search, index), likely.modes[index]
        )
    allowed, count = allowed_modes(search, block), cython.declare(cython.int, MODE_COUNT)
    if allowed != EVERY_MODE:
        count = 0
        for mode in range(MODE_COUNT):
            keys[count] = keys[mode]
            count += allowed >> mode & 1
    keep_best(keys, count, search.effort.candidates[block.log2], search.effort.margin, candidates)
    chosen = cython.declare(cython.ulonglong, ~allowed)  # or never to be
    for i in range(candidates.count):
        chosen |= cython.cast(cython.ulonglong, 1) << candidates.modes[i]
    for index in range(search.effort.likely_modes):
        candidates.modes[candidates.count] = likely.modes[index]
        candidates.count += not chosen >> likely.modes[index] & 1


def rank_chroma(search: Search, unit: Square, candidates: Candidates) -> None:
    """The unit's chroma is predicted whole, whatever its transform tree."""
    canvas, luma_mode = cython.address(search.canvas), cell_of(search.canvas.record, unit).luma_mode
    candidates.count = SAME_AS_LUMA + 1
    for code in range(candidates.count):
        candidates.modes[code] = chroma_mode_of(code, luma_mode)
    if search.effort.chroma_candidates >= candidates.count:
        return
    references, samples = cython.declare(References[2]), cython.declare(cython.ushort[1024])
    prediction, keys = plane_over(samples, 1 << (unit.log2 - 1), search.depth), cython.declare(cython.int[5])
    for component in range(1, 3):
        find_references(canvas, component, unit, False, references + component - 1)
    for code in range(candidates.count):
        mode, satd = candidates.modes[code], 0
        for component in range(1, 3):
            predict_block(canvas, prediction, references + component - 1, component, unit.log2 - 1, mode)
            satd += square_satd(
                search.distortion, block_in(search.source, component, unit), prediction, unit.log2 - 1
            )
        flag = bin_cost(cython.address(search.sink.contexts), CHROMA_MODE, code != SAME_AS_LUMA)
        keys[code] = rough_key(search, satd, flag + 2 * ONE_BIT * (code != SAME_AS_LUMA), mode)
    search.counts.satds += 2 * candidates.count << 2 * (unit.log2 - 3)
    keep_best(keys, candidates.count, search.effort.chroma_candidates, search.effort.margin, candidates)

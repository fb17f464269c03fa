"""8.4.4.2: intra sample prediction. Blocks of 64, which the standard never predicts, serve mode ranking."""

import cython
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import satd
from cython.cimports.bitskip.picture.hevc.intra import Reach, get, put, side_of
from cython.cimports.bitskip.picture.hevc.kernels import (
    DC,
    DIAGONAL,
    MODE_COUNT,
    PLANAR,
    Kernels,
    Predict,
    References,
    Sides,
    TileCosts,
)
from cython.cimports.bitskip.picture.hevc.samples import fill_row
from cython.cimports.bitskip.picture.hevc.squares import tile_shape
from cython.cimports.bitskip.picture.plane import (
    Plane,
    at,
    clip1,
    plane_over,
    sample,
    sample_shift,
    set_sample,
)
from cython.cimports.libc.string import memcpy

# Table 8-4: intraPredAngle, in 32nds of a sample for each row or column.
# fmt: off
ANGLES = [
    0, 0, 32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
    -32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32,
]
# fmt: on


def gather_references(sides: Sides, block: Plane, size: int, reach: Reach) -> None:
    """8.4.4.2.2: the samples around a block, with substitutes for those that are not available."""
    above, left = side_of(sides.above, block.depth), side_of(sides.left, block.depth)
    row = at(block, 0, -1)
    down, across = reach.left + reach.below_left, size + reach.above_right
    for y in range(down):
        put(left, 1 + y, sample(block, -1, y))
    corner = 1 << (block.depth - 1)
    if reach.corner:
        corner = get(row, -1)
    elif reach.left:
        corner = get(left, 1)
    elif reach.above or reach.above_right:
        corner = get(row, 0 if reach.above else size)
    put(above, 0, corner)
    put(left, 0, corner)
    if down < 2 * size:
        fill_row(at(left, 1 + down, 0), 2 * size - down, get(left, down))
    for byte in range(0, across << sample_shift(block.depth), 16):  # a constant size needs no call
        memcpy(at(above, 1, 0).samples + byte, row.samples + byte, 16)
    if not reach.above:
        fill_row(at(above, 1, 0), size, corner)
    if across < 2 * size:
        fill_row(at(above, 1 + across, 0), 2 * size - across, get(above, across))
    end_sides(sides, size, block.depth)


def end_sides(sides: Sides, size: int, depth: int) -> None:
    """Angular prediction reads one sample past each side, with the weight 0."""
    put(side_of(sides.above, depth), 2 * size + 1, 0)
    put(side_of(sides.left, depth), 2 * size + 1, 0)


def smooth_references(kernels: Kernels, references: References, log2: int, depth: int, strong: bool) -> None:
    """8.4.4.2.3: fills in the smoothed sides from the plain ones."""
    above, left = side_of(references.plain.above, depth), side_of(references.plain.left, depth)
    smoothed = cython.address(references.smoothed)
    if strong and log2 == 5 and is_flat(above) and is_flat(left):
        corner, right, bottom = get(above, 0), get(above, 64), get(left, 64)
        for i in range(65):
            put(side_of(smoothed.above, depth), i, ((64 - i) * corner + i * right + 32) >> 6)
            put(side_of(smoothed.left, depth), i, ((64 - i) * corner + i * bottom + 32) >> 6)
    else:
        kernels.smooth(references, log2, depth)
    end_sides(smoothed, 1 << log2, depth)


def is_flat(side: Plane) -> bool:
    limit = 1 << (side.depth - 5)
    return -limit < get(side, 0) + get(side, 64) - 2 * get(side, 32) < limit


def smooth(references: References, log2: int, depth: int) -> None:
    """The [1 2 1] filter."""
    above, left = side_of(references.plain.above, depth), side_of(references.plain.left, depth)
    corner, last = (get(above, 1) + 2 * get(above, 0) + get(left, 1) + 2) >> 2, 2 << log2
    for is_left in range(2):
        plain = left if is_left else above
        smoothed = (
            side_of(references.smoothed.left, depth) if is_left else side_of(references.smoothed.above, depth)
        )
        put(smoothed, 0, corner)
        for i in range(1, last):
            put(smoothed, i, (get(plain, i - 1) + 2 * get(plain, i) + get(plain, i + 1) + 2) >> 2)
        put(smoothed, last, get(plain, last))


def predict_planar(target: Plane, sides: Sides, log2: int) -> None:
    """8.4.4.2.4."""
    above, left, size = side_of(sides.above, target.depth), side_of(sides.left, target.depth), 1 << log2
    for y in range(size):
        for x in range(size):
            across = (size - 1 - x) * get(left, 1 + y) + (x + 1) * get(above, 1 + size)
            down = (size - 1 - y) * get(above, 1 + x) + (y + 1) * get(left, 1 + size)
            set_sample(target, x, y, (across + down + size) >> (log2 + 1))


def predict_dc(target: Plane, sides: Sides, log2: int, filter_edges: bool) -> None:
    """8.4.4.2.5."""
    above, left, size = side_of(sides.above, target.depth), side_of(sides.left, target.depth), 1 << log2
    total = size
    for i in range(size):
        total += get(above, 1 + i) + get(left, 1 + i)
    mean = total >> (log2 + 1)
    for y in range(size):
        fill_row(at(target, 0, y), size, mean)
    if filter_edges:
        for i in range(1, size):
            set_sample(target, i, 0, (get(above, 1 + i) + 3 * mean + 2) >> 2)
            set_sample(target, 0, i, (get(left, 1 + i) + 3 * mean + 2) >> 2)
        set_sample(target, 0, 0, (get(above, 1) + get(left, 1) + 2 * mean + 2) >> 2)


def predict_angular(target: Plane, sides: Sides, size: int, mode: int, filter_edges: bool) -> None:
    """8.4.4.2.6. A horizontal mode is a vertical one with the two sides and the two axes exchanged."""
    main, other = side_of(sides.above, target.depth), side_of(sides.left, target.depth)
    is_vertical, angle = bool(mode >= DIAGONAL), ANGLES[mode]
    if not is_vertical:
        main, other = other, main
    line = cython.declare(cython.short[200])
    reference = line + 64
    for i in range(2 * size + 2):
        reference[i] = get(main, i)
    if angle < 0:
        inverse_angle = (8192 - angle // 2) // -angle
        for i in range(1, -(size * angle >> 5)):
            reference[-i] = get(other, (i * inverse_angle + 128) >> 8)
    for distance in range(size):
        start = reference + 1 + ((distance + 1) * angle >> 5)
        fraction = (distance + 1) * angle & 31
        for i in range(size):
            value = ((32 - fraction) * start[i] + fraction * start[i + 1] + 16) >> 5
            set_sample(target, i if is_vertical else distance, distance if is_vertical else i, value)
    if filter_edges and angle == 0:
        for distance in range(size):
            value = clip1(get(main, 1) + ((get(other, 1 + distance) - get(other, 0)) >> 1), target.depth)
            set_sample(target, 0 if is_vertical else distance, distance if is_vertical else 0, value)


def predict(target: Plane, sides: Sides, log2: int, mode: int, filter_edges: bool) -> None:
    if mode == PLANAR:
        predict_planar(target, sides, log2)
    elif mode == DC:
        predict_dc(target, sides, log2, filter_edges)
    else:
        predict_angular(target, sides, 1 << log2, mode, filter_edges)


def rate_modes(
    predictor: Predict,
    source: Plane,
    references: References,
    log2: int,
    tile_log2: int,
    smoothed: int,
    tiles: TileCosts,
) -> None:
    """The SATD of each tile of a luma block under each mode. Tiles of 4x4 are for blocks up to 8x8."""
    samples = cython.declare(cython.ushort[4096])
    prediction, distortion = plane_over(samples, 1 << log2, source.depth), distortion_for(source.depth)
    across = 1 << (log2 - tile_log2)
    for mode in range(MODE_COUNT):
        sides = (
            cython.address(references.smoothed) if smoothed >> mode & 1 else cython.address(references.plain)
        )
        predictor(prediction, sides, log2, mode, log2 < 5)
        for tile in range(across * across):
            x, y = tile % across << tile_log2, tile // across << tile_log2
            wanted, predicted = at(source, x, y), at(prediction, x, y)
            if tile_log2 == 2:
                tiles[tile].of_mode[mode] = satd(distortion, tile_shape(2), wanted, predicted)
            else:
                tiles[tile].of_mode[mode] = distortion.satd_8x8(wanted, predicted)


def install_intra(kernels: Kernels) -> None:
    kernels.smooth = smooth
    kernels.predict = predict
    kernels.rate_modes = rate_modes

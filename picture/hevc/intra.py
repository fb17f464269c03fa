"""8.4.4.2: intra sample prediction. Blocks of 64, which the standard never predicts, serve mode ranking."""

import cython
from cython.cimports.bitskip.picture.distortion import hadamard_sum
from cython.cimports.bitskip.picture.hevc.intra import Reach
from cython.cimports.bitskip.picture.hevc.kernels import (
    DC,
    DIAGONAL,
    MODE_COUNT,
    PLANAR,
    Kernels,
    References,
    Sides,
    TileCosts,
)
from cython.cimports.bitskip.picture.plane import Plane, at, clip1, plane_over
from cython.cimports.bitskip.picture.simd.avx2.hevc import intra as avx2
from cython.cimports.libc.string import memcpy, memset

# Table 8-4: intraPredAngle, in 32nds of a sample for each row or column.
# fmt: off
ANGLES = [
    0, 0, 32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
    -32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32,
]
# fmt: on


def gather_references(sides: Sides, block: Plane, size: int, reach: Reach) -> None:
    """8.4.4.2.2: the samples around a block, with substitutes for those that are not available."""
    above, left = sides.above, sides.left
    row = block.samples - block.stride
    down = reach.left + reach.below_left
    for y in range(down):
        left[1 + y] = block.samples[y * block.stride - 1]
    if reach.corner:
        above[0] = (row - 1)[0]
    elif reach.left:
        above[0] = left[1]
    else:
        above[0] = row[0] if reach.above else row[size] if reach.above_right else 128
    left[0] = above[0]
    if down < 2 * size:
        memset(left + 1 + down, left[down], 2 * size - down)
    if size <= 8:
        memcpy(above + 1, row, 16)  # a constant size needs no call; planes have margins
    else:
        memcpy(above + 1, row, size + reach.above_right)
    if not reach.above:
        memset(above + 1, above[0], size)
    across = size + reach.above_right
    if across < 2 * size:
        memset(above + 1 + across, above[across], 2 * size - across)
    end_sides(sides, size)


def end_sides(sides: Sides, size: int) -> None:
    """Angular prediction reads one sample past each side, with the weight 0."""
    sides.above[2 * size + 1] = sides.left[2 * size + 1] = 0


def smooth_references(kernels: Kernels, references: References, log2: int, strong: bool) -> None:
    """8.4.4.2.3: fills in the smoothed sides from the plain ones."""
    above, left = references.plain.above, references.plain.left
    if strong and log2 == 5 and is_flat(above) and is_flat(left):
        corner, right, bottom = above[0], above[64], left[64]
        for i in range(65):
            references.smoothed.above[i] = ((64 - i) * corner + i * right + 32) >> 6
            references.smoothed.left[i] = ((64 - i) * corner + i * bottom + 32) >> 6
    else:
        kernels.smooth(references, log2)
    end_sides(cython.address(references.smoothed), 1 << log2)


def is_flat(side: cython.p_uchar) -> bool:
    return -8 < side[0] + side[64] - 2 * side[32] < 8


def smooth(references: References, log2: int) -> None:
    """The [1 2 1] filter."""
    above, left = references.plain.above, references.plain.left
    smoothed = cython.address(references.smoothed)
    last = 2 << log2
    for i in range(1, last):
        smoothed.above[i] = (above[i - 1] + 2 * above[i] + above[i + 1] + 2) >> 2
        smoothed.left[i] = (left[i - 1] + 2 * left[i] + left[i + 1] + 2) >> 2
    smoothed.above[0] = smoothed.left[0] = (above[1] + 2 * above[0] + left[1] + 2) >> 2
    smoothed.above[last] = above[last]
    smoothed.left[last] = left[last]


def predict_planar(target: Plane, sides: Sides, log2: int) -> None:
    """8.4.4.2.4."""
    size = 1 << log2
    for y in range(size):
        for x in range(size):
            across = (size - 1 - x) * sides.left[1 + y] + (x + 1) * sides.above[1 + size]
            down = (size - 1 - y) * sides.above[1 + x] + (y + 1) * sides.left[1 + size]
            target.samples[y * target.stride + x] = (across + down + size) >> (log2 + 1)


def predict_dc(target: Plane, sides: Sides, log2: int, filter_edges: bool) -> None:
    """8.4.4.2.5."""
    size = 1 << log2
    total = size
    for i in range(size):
        total += sides.above[1 + i] + sides.left[1 + i]
    mean = total >> (log2 + 1)
    for y in range(size):
        memset(target.samples + y * target.stride, mean, size)
    if filter_edges:
        for i in range(1, size):
            target.samples[i] = (sides.above[1 + i] + 3 * mean + 2) >> 2
            target.samples[i * target.stride] = (sides.left[1 + i] + 3 * mean + 2) >> 2
        target.samples[0] = (sides.above[1] + sides.left[1] + 2 * mean + 2) >> 2


def predict_angular(target: Plane, sides: Sides, size: int, mode: int, filter_edges: bool) -> None:
    """8.4.4.2.6. A horizontal mode is a vertical one with the two sides and the two axes exchanged."""
    above, left = cython.cast(cython.p_uchar, sides.above), cython.cast(cython.p_uchar, sides.left)
    main, other, along, away = above, left, 1, target.stride
    if mode < DIAGONAL:
        main, other, along, away = left, above, target.stride, 1
    angle = ANGLES[mode]
    line = cython.declare(cython.uchar[200])
    reference = line + 64
    memcpy(reference, main, 2 * size + 2)
    if angle < 0:
        inverse_angle = (8192 - angle // 2) // -angle
        for i in range(1, -(size * angle >> 5)):
            reference[-i] = other[(i * inverse_angle + 128) >> 8]
    for distance in range(size):
        start = reference + 1 + ((distance + 1) * angle >> 5)
        fraction = (distance + 1) * angle & 31
        for i in range(size):
            value = (32 - fraction) * start[i] + fraction * start[i + 1]
            target.samples[distance * away + i * along] = (value + 16) >> 5
    if filter_edges and angle == 0:
        for distance in range(size):
            target.samples[distance * away] = clip1(main[1] + ((other[1 + distance] - other[0]) >> 1), 8)


def predict(target: Plane, sides: Sides, log2: int, mode: int, filter_edges: bool) -> None:
    if mode == PLANAR:
        predict_planar(target, sides, log2)
    elif mode == DC:
        predict_dc(target, sides, log2, filter_edges)
    else:
        predict_angular(target, sides, 1 << log2, mode, filter_edges)


def rate_modes(
    source: Plane, references: References, log2: int, tile_log2: int, smoothed: int, tiles: TileCosts
) -> None:
    """The SATD of each tile of a luma block under each mode. Tiles of 4x4 are for blocks up to 8x8."""
    samples = cython.declare(cython.uchar[4096])
    prediction = plane_over(samples, 1 << log2, 8)
    across = 1 << (log2 - tile_log2)
    for mode in range(MODE_COUNT):
        sides = (
            cython.address(references.smoothed) if smoothed >> mode & 1 else cython.address(references.plain)
        )
        predict(prediction, sides, log2, mode, log2 < 5)
        for tile in range(across * across):
            x, y = tile % across << tile_log2, tile // across << tile_log2
            total = hadamard_sum(at(source, x, y), at(prediction, x, y), 1 << tile_log2)
            tiles[tile].of_mode[mode] = (total + 1) >> 1 if tile_log2 == 2 else (total + 2) >> 2


def install_intra(kernels: Kernels, simd: bool) -> None:
    kernels.smooth = avx2.smooth if simd else smooth
    kernels.predict = avx2.predict if simd else predict
    kernels.rate_modes = avx2.rate_modes if simd else rate_modes

"""8.6: the kernels between samples and levels, in both directions."""

import cython
from cython.cimports.bitskip.picture.hevc.kernels import Basis, Kernels
from cython.cimports.bitskip.picture.hevc.transform import BASES
from cython.cimports.bitskip.picture.plane import Plane, clip1, clip3, sample, set_sample

# 8.6.4.2. Every entry of a DCT matrix is one of these, which approximate 90.5 * cos(pi * step / 64).
# fmt: off
COSINES = (
    64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67,
    64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18, 13, 9, 4, 0,
)
# fmt: on
SINE_MATRIX = ((29, 55, 74, 84), (74, 74, 0, -74), (84, -29, -74, 55), (55, -84, 74, -29))


def cosine(step: int) -> int:
    step = min(step % 128, 128 - step % 128)
    return COSINES[step] if step <= 32 else -COSINES[64 - step]


def fill_basis(basis: Basis, log2: int, is_sine: bool) -> None:
    size = 1 << log2
    basis.log2 = log2
    for k in range(size):
        for x in range(size):
            value = SINE_MATRIX[k][x] if is_sine else cosine((2 * x + 1) * k << (5 - log2))
            basis.rows[k * size + x] = basis.columns[x * size + k] = value
            basis.row_pairs[(k & ~1) * size + 2 * x + (k & 1)] = value
            basis.column_pairs[(x & ~1) * size + 2 * k + (x & 1)] = value


for _index in range(5):
    fill_basis(BASES + cython.cast(cython.int, _index), max(_index + 1, 2), _index == 0)


def subtract(source: Plane, prediction: Plane, log2: int, residual: cython.p_short) -> None:
    for y in range(1 << log2):
        for x in range(1 << log2):
            residual[(y << log2) + x] = sample(source, x, y) - sample(prediction, x, y)


def multiply(
    a: cython.p_short, b: cython.p_short, size: int, terms: int, shift: int, product: cython.p_short
) -> None:
    """The matrix product over the first `terms` columns of a and rows of b, rounded to 16 bits."""
    sums = cython.declare(cython.int[32])
    for y in range(size):
        for x in range(size):
            sums[x] = 1 << (shift - 1)
        for k in range(terms):
            for x in range(size):
                sums[x] += a[y * size + k] * b[k * size + x]
        for x in range(size):
            product[y * size + x] = clip3(-32768, 32767, sums[x] >> shift)


def forward(basis: Basis, residual: cython.p_short, depth: int, coefficients: cython.p_short) -> None:
    """At 8 bits coefficients are 128 / size times those of an orthonormal transform, and no larger above."""
    halfway = cython.declare(cython.short[1024])
    size = 1 << basis.log2
    multiply(residual, basis.columns, size, size, basis.log2 + depth - 9, halfway)
    multiply(basis.rows, halfway, size, size, basis.log2 + 6, coefficients)


def find_groups(values: cython.p_short, log2: int, limit: int) -> int:
    """Bit 8 * y + x is set if the 4x4 group in row y and column x has a magnitude above the limit."""
    groups = cython.declare(cython.ulonglong, 0)
    for y in range(1 << log2):
        for x in range(1 << log2):
            if not -limit <= values[(y << log2) + x] <= limit:
                groups |= cython.cast(cython.ulonglong, 1) << (8 * (y >> 2) + (x >> 2))
    return groups


def divide_group(
    coefficients: cython.p_short,
    log2: int,
    places: cython.p_uchar,
    scale: int,
    shift: int,
    limit: int,
    quotients: cython.p_int,
) -> int:
    """Magnitude * scale >> shift, in the order of `places`. Returns a bit for each above the limit."""
    above = 0
    for i in range(16):
        coefficient = coefficients[(places[i] >> 2 << log2) + (places[i] & 3)]
        quotients[i] = max(coefficient, -coefficient) * scale >> shift
        if not -limit <= coefficient <= limit:
            above |= 1 << i
    return above


def scale(
    levels: cython.p_short,
    factors: cython.p_uchar,
    count: int,
    step: int,
    shift: int,
    coefficients: cython.p_short,
) -> None:
    """8.6.3: level * factor * step / 2^shift, for a count that 16 divides. The shift may be down to -3."""
    for i in range(count):
        product = cython.cast(cython.longlong, levels[i]) * factors[i] * step * 16
        coefficients[i] = max(-32768, min(32767, (product + (1 << (shift + 3))) >> (shift + 4)))


def inverse(
    basis: Basis, coefficients: cython.p_short, width: int, height: int, depth: int, residual: cython.p_short
) -> None:
    """8.6.4.2. Coefficients beyond `width` must be 0, and those below `height` count as 0. 4 divides both."""
    halfway = cython.declare(cython.short[1024])
    size = 1 << basis.log2
    multiply(basis.columns, coefficients, size, height, 7, halfway)
    multiply(halfway, basis.rows, size, width, 20 - depth, residual)


def add(target: Plane, prediction: Plane, log2: int, residual: cython.p_short) -> None:
    """8.6.7."""
    for y in range(1 << log2):
        for x in range(1 << log2):
            set_sample(
                target, x, y, clip1(sample(prediction, x, y) + residual[(y << log2) + x], target.depth)
            )


def install_transform(kernels: Kernels) -> None:
    kernels.subtract = subtract
    kernels.forward = forward
    kernels.find_groups = find_groups
    kernels.divide_group = divide_group
    kernels.scale = scale
    kernels.inverse = inverse
    kernels.add = add

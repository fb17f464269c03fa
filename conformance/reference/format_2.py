"""The rules of ABS format 2 under CAVLC, numbered as in docs/abs-format.md."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
from bitstring import Reader

from bitskip.conformance.reference import codes, prediction, transform
from bitskip.conformance.reference.cavlc import read_code
from bitskip.conformance.reference.headers import u
from bitskip.conformance.reference.picture import CB, CR, UNAVAILABLE, Block, Picture, Y
from bitskip.conformance.reference.prediction import DC, Neighbours
from bitskip.picture.errors import StreamError

DIRECTIONS = {0: (0, 8), 1: (8, 0), 3: (-6, 6), 4: (6, 6), 5: (4, 7), 6: (7, 4), 7: (-4, 7), 8: (7, -4)}
BASES = {0: 12, 1: 12, DC: 24}
RING = [8, 1, 6, 4, 5, 0, 7, 3]
CODE_LENGTHS = [
    ["2768677756666656", "6788898878777767", "9999999989897886", "249", "579", "9"],
    ["4666566556555554", "6776767677766664", "8998888788777774", "459", "568", "9"],
    ["7776767686656563", "7786868687767663", "9997889698867662", "689", "889", "9"],
]


def sixteen_steps(qp: int) -> int:
    """The page's Q."""
    return (10, 11, 13, 14, 16, 18)[qp % 6] << qp // 6


def read_listed(bits: Reader, modes: list[int]) -> int:
    """A zero passes over an entry. The last one needs no bit."""
    return next((mode for mode in modes[:-1] if u(bits, 1)), modes[-1])


def luma_list(picture: Picture, x: int, y: int, size: int, qp: int) -> list[int]:
    """Step 1."""

    def has(dx: int, dy: int) -> bool:
        return picture.sample(Y, x + dx, y + dy) != UNAVAILABLE

    first = -1 if has(-1, -1) else 0
    top = [(x + dx, y - 2) for dx in range(first, size + 1 if has(size, -1) else size - 1) if has(0, -1)]
    left = [(x - 2, y + dy) for dy in range(first, size - 1) if has(-1, 0)]
    sides = [[gradients(picture, *cell) for cell in cells] for cells in (top, left)]
    modes_around = [picture.modes[place] for place in ((x - 4, y), (x, y - 4)) if place in picture.modes]
    floor = sixteen_steps(qp) * size >> 4

    def cost(mode: int) -> int:
        misfit = sum(lg((energy(side, mode) >> 3) + floor) - lg(floor) for side in sides)
        favour = sum(bonus(mode, other) for other in modes_around)
        return (4 if mode == DC else 6) * misfit + BASES.get(mode, 0) - favour

    neighbours = Neighbours.of(picture, Y, x, y, size)
    order = sorted(range(9), key=cost)
    return distinct(order, lambda mode: prediction.luma_block(mode, neighbours), 8 if size == 4 else 4, qp)


def gradients(picture: Picture, x: int, y: int) -> tuple[int, int]:
    (a, b), (c, d) = picture.planes[Y][y : y + 2, x : x + 2].tolist()
    return b + d - a - c, c + d - a - b


def energy(side: list[tuple[int, int]], mode: int) -> int:
    if mode == DC:
        return sum(4 * (abs(gx) + abs(gy)) for gx, gy in side)
    dx, dy = DIRECTIONS[mode]
    return sum(abs(gx * dx + gy * dy) for gx, gy in side)


def lg(value: int) -> int:
    n = value.bit_length() - 1
    return 8 * n + ((8 * value >> n) & 7)


def bonus(mode: int, neighbour: int) -> int:
    if mode == neighbour:
        return 20
    if neighbour == DC:
        return 0
    place = RING.index(neighbour)
    return 8 if mode in (RING[place - 1], RING[(place + 1) % 8]) else 0


def distinct(order: list[int], predict: Callable[[int], Block], factor: int, qp: int) -> list[int]:
    """The modes that have their samples, but for those that predict nearly what an earlier entry does."""
    listed: dict[int, Block] = {}
    for mode in order:
        with suppress(StreamError):
            own = predict(mode)
            if all(factor * abs(own - other).sum() >= sixteen_steps(qp) for other in listed.values()):
                listed[mode] = own
    return list(listed)


def chroma_list(picture: Picture, x: int, y: int, earlier_qp: int) -> list[int]:
    """Step 2."""
    both = [Neighbours.of(picture, plane, x, y, size=8) for plane in (CB, CR)]
    qp = transform.chroma_qp(earlier_qp, picture.slice.chroma_qp_offsets[0])
    return distinct(
        [0, 1, 2, 3], lambda mode: np.array([prediction.chroma(mode, one) for one in both]), 4, qp
    )


def scan(mode: int, size: int) -> transform.Scan:
    """Step 3."""

    def key(place: tuple[int, int]) -> int:
        x, y = place
        if mode in (0, 5, 7):
            return 2 * x + 5 * y
        if mode in (1, 6, 8):
            return 5 * x + 2 * y
        return 0 if mode == DC else 2 * x + 2 * y + abs(x - y)

    return sorted(transform.zigzag(size), key=key)


def read_type_and_pattern(bits: Reader, neighbours: Neighbours, earlier_qp: int) -> tuple[int, int | None]:
    """Step 4: the standard's mb_type and, for I_NxN, coded_block_pattern."""
    samples = [sample for sample in neighbours.top + neighbours.left if sample != UNAVAILABLE]

    def is_flat_at(k: int) -> bool:
        n, deviation = len(samples), sixteen_steps(earlier_qp) * k + 512 >> 10
        return n * sum(sample * sample for sample in samples) - sum(samples) ** 2 < (n * deviation) ** 2

    symbol = read_code(bits, type_code(0 if is_flat_at(10) else 1 if is_flat_at(40) else 2))
    if symbol < 48:
        return 0, symbol
    if symbol == 54:
        return 25, None
    has_ac, chroma_pattern = divmod(symbol - 48, 3)
    return 1 + u(bits, 2) + 4 * chroma_pattern + 12 * has_ac, None


@cache
def type_code(table: int) -> codes.Code:
    code, word = {}, "0"
    for length, symbol in sorted((int(digit), at) for at, digit in enumerate("".join(CODE_LENGTHS[table]))):
        word = word.ljust(length, "0")
        code[word] = symbol
        word = format(int(word, 2) + 1, f"0{length}b")
    return code

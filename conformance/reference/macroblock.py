"""One macroblock, from bits to samples (7.3.5).

Adaptive Bit Skip (ABS) moves the luma modes behind the levels, in `decode_blocks`. In format 1 a block whose
neighbours are flat then has no mode in the stream at all; format 2 sends a rank.
"""

from dataclasses import dataclass

import numpy as np
from bitstring import Reader

from bitskip.conformance.reference import format_2, prediction, transform
from bitskip.conformance.reference.cavlc import read_block, read_chroma_dc
from bitskip.conformance.reference.codes import CODED_BLOCK_PATTERNS
from bitskip.conformance.reference.headers import se, u, ue
from bitskip.conformance.reference.picture import CB, CR, UNAVAILABLE, Macroblock, Picture, Y
from bitskip.conformance.reference.prediction import DC, Neighbours
from bitskip.picture.errors import StreamError

I_NXN, I_PCM = 0, 25  # Table 7-11; the types between them are Intra 16x16

# 6.4.3: where the 4x4 blocks lie, in the order of the stream.
CHROMA_BLOCKS = [(0, 0), (4, 0), (0, 4), (4, 4)]
LUMA_BLOCKS = [(2 * x8 + x4, 2 * y8 + y4) for x8, y8 in CHROMA_BLOCKS for x4, y4 in CHROMA_BLOCKS]


@dataclass(frozen=True)
class Levels:
    """One plane's coefficient levels in a macroblock."""

    dc: list[int]  # empty for the luma of I_NxN, where each block has its own
    blocks: dict[tuple[int, int], list[int]]  # 16 for each 4x4 block, by its place in the macroblock


def decode_macroblock(bits: Reader, picture: Picture, x: int, y: int, qp: int) -> int:
    """Takes the QP of the macroblock before, and returns that of this one."""
    if picture.sequence.abs.joins_type:
        mb_type, pattern = format_2.read_type_and_pattern(bits, Neighbours.of(picture, Y, x, y, size=16), qp)
    else:
        mb_type, pattern = ue(bits), None
    size = 8 if mb_type == I_NXN and picture.slice.has_8x8_transform and u(bits, 1) else 4
    # Until we learn better. This is also what other types count as, for the most probable mode.
    picture.modes |= {(x + dx, y + dy): DC for dx, dy in LUMA_BLOCKS}
    if mb_type == I_NXN:
        qp = decode_blocks(bits, picture, x, y, qp, size, pattern)
    elif mb_type < I_PCM:
        qp = decode_intra_16x16(bits, picture, x, y, qp, mb_type)
    elif mb_type == I_PCM:
        decode_pcm(bits, picture, x, y)
    else:
        raise StreamError(f"an I slice has no mb_type {mb_type}")
    picture.macroblocks[x, y] = Macroblock(picture.slice, 0 if mb_type == I_PCM else qp, size)
    return qp


def decode_blocks(
    bits: Reader, picture: Picture, x: int, y: int, qp: int, size: int, pattern: int | None
) -> int:
    """Intra 4x4 or Intra 8x8. `pattern` is None if it is still to be read."""
    abs, count = picture.sequence.abs, (size // 4) ** 2
    skips_flat = abs.version == 1 and size == 4
    has_late_modes = skips_flat or abs.ranks_luma or abs.scans_by_mode
    if not has_late_modes:
        for dx, dy in LUMA_BLOCKS[::count]:
            set_mode(picture, x + dx, y + dy, size, read_mode(bits, picture, x + dx, y + dy))
    chroma_mode = read_chroma_mode(bits, picture, x, y, qp)
    chroma_pattern, luma_pattern = divmod(read_coded_block_pattern(bits) if pattern is None else pattern, 16)
    if chroma_pattern or luma_pattern:
        qp = read_qp(bits, picture, qp)
    parts = list(read_luma(bits, picture, x, y, luma_pattern, has_dc_block=False).blocks.values())
    decode_chroma(bits, picture, x // 2, y // 2, qp, chroma_mode, chroma_pattern)

    for index in range(0, 16, count):
        place = x + LUMA_BLOCKS[index][0], y + LUMA_BLOCKS[index][1]
        neighbours = Neighbours.of(picture, Y, *place, size=size)
        if abs.ranks_luma:
            listed = format_2.luma_list(picture, *place, size, qp)
            set_mode(picture, *place, size, format_2.read_listed(bits, listed))
        elif has_late_modes and not (skips_flat and is_flat(neighbours, qp)):
            set_mode(picture, *place, size, read_mode(bits, picture, *place))
        mode = picture.modes[place]
        # 7.3.5.3.2: an 8x8 block's levels are dealt out to four blocks in turn.
        levels = [level for turn in zip(*parts[index : index + count], strict=True) for level in turn]
        scan = format_2.scan(mode, size) if abs.scans_by_mode else transform.zigzag(size)
        residual = transform.inverse(transform.scale(transform.in_place(levels, scan), qp))
        picture.store(Y, *place, prediction.luma_block(mode, neighbours) + residual)
    return qp


def is_flat(neighbours: Neighbours, qp: int) -> bool:
    """The ABS rule: the 8 samples above and to the left deviate by less than a quarter of a step."""
    samples = neighbours.top + neighbours.left
    if UNAVAILABLE in samples:
        return False
    step_times_16 = (10, 11, 13, 14, 16, 18)[qp % 6] << (qp // 6)
    threshold = (step_times_16 + 32) // 64
    variance_times_64 = 8 * sum(sample**2 for sample in samples) - sum(samples) ** 2
    return variance_times_64 < 64 * threshold**2


def read_mode(bits: Reader, picture: Picture, x: int, y: int) -> int:
    """8.3.1.1, 8.3.2.1: one bit for the most probable mode, four for any other."""
    left, top = picture.modes.get((x - 4, y)), picture.modes.get((x, y - 4))
    most_probable = DC if left is None or top is None else min(left, top)
    others = [mode for mode in range(9) if mode != most_probable]
    return most_probable if u(bits, 1) else others[u(bits, 3)]


def set_mode(picture: Picture, x: int, y: int, size: int, mode: int) -> None:
    picture.modes |= {(x + dx, y + dy): mode for dx in range(0, size, 4) for dy in range(0, size, 4)}


def read_chroma_mode(bits: Reader, picture: Picture, x: int, y: int, earlier_qp: int) -> int:
    if picture.sequence.abs.ranks_chroma:
        return format_2.read_listed(bits, format_2.chroma_list(picture, x // 2, y // 2, earlier_qp))
    return ue(bits)


def read_qp(bits: Reader, picture: Picture, earlier_qp: int) -> int:
    return earlier_qp if picture.slice.has_fixed_qp else (earlier_qp + se(bits)) % 52


def read_coded_block_pattern(bits: Reader) -> int:
    """9.1.2."""
    code = ue(bits)
    if code >= len(CODED_BLOCK_PATTERNS):
        raise StreamError(f"no coded_block_pattern has the code {code}")
    return CODED_BLOCK_PATTERNS[code]


def decode_intra_16x16(bits: Reader, picture: Picture, x: int, y: int, qp: int, mb_type: int) -> int:
    """Table 7-11: the type holds the mode and the coded block pattern."""
    mode = (mb_type - 1) % 4
    chroma_pattern = (mb_type - 1) // 4 % 3
    luma_pattern = 0b1111 if mb_type > 12 else 0
    chroma_mode = read_chroma_mode(bits, picture, x, y, qp)
    qp = read_qp(bits, picture, qp)
    luma = read_luma(bits, picture, x, y, luma_pattern, has_dc_block=True)
    decode_chroma(bits, picture, x // 2, y // 2, qp, chroma_mode, chroma_pattern)

    predicted = prediction.luma_16x16(mode, Neighbours.of(picture, Y, x, y, size=16))
    picture.store(Y, x, y, predicted + transform.residual(transform.luma_dc(luma.dc, qp), luma.blocks, qp))
    return qp


def read_luma(bits: Reader, picture: Picture, x: int, y: int, pattern: int, has_dc_block: bool) -> Levels:
    """7.3.5.3.1: each bit of the pattern says whether four blocks are coded."""
    totals = picture.total_coeff[Y]
    dc = read_block(bits, totals, x, y, first=0) if has_dc_block else []
    blocks = {}
    for index, (dx, dy) in enumerate(LUMA_BLOCKS):
        is_coded = pattern >> (index // 4) & 1
        blocks[dx, dy] = read_block(bits, totals, x + dx, y + dy, int(has_dc_block)) if is_coded else [0] * 16
        totals[x + dx, y + dy] = 16 - blocks[dx, dy].count(0)
    return Levels(dc, blocks)


def read_chroma(bits: Reader, picture: Picture, x: int, y: int, pattern: int) -> dict[int, Levels]:
    """7.3.5.3: pattern 0 has no levels, 1 has DC only, 2 has all. Both planes' DC comes first."""
    chroma = {plane: Levels(read_chroma_dc(bits) if pattern else [0] * 4, {}) for plane in (CB, CR)}
    for plane, levels in chroma.items():
        totals = picture.total_coeff[plane]
        for dx, dy in CHROMA_BLOCKS:
            block = read_block(bits, totals, x + dx, y + dy, first=1) if pattern == 2 else [0] * 16
            levels.blocks[dx, dy] = block
            totals[x + dx, y + dy] = 16 - block.count(0)
    return chroma


def decode_chroma(bits: Reader, picture: Picture, x: int, y: int, qp: int, mode: int, pattern: int) -> None:
    for plane, levels in read_chroma(bits, picture, x, y, pattern).items():
        chroma_qp = transform.chroma_qp(qp, picture.slice.chroma_qp_offsets[plane - CB])
        predicted = prediction.chroma(mode, Neighbours.of(picture, plane, x, y, size=8))
        residual = transform.residual(transform.chroma_dc(levels.dc, chroma_qp), levels.blocks, chroma_qp)
        picture.store(plane, x, y, predicted + residual)


def decode_pcm(bits: Reader, picture: Picture, x: int, y: int) -> None:
    """The samples themselves. For CAVLC's contexts, every block counts as full."""
    bits.align()
    for plane, left, top, size in ((Y, x, y, 16), (CB, x // 2, y // 2, 8), (CR, x // 2, y // 2, 8)):
        picture.store(plane, left, top, np.array([[u(bits, 8) for _ in range(size)] for _ in range(size)]))
        for dx, dy in LUMA_BLOCKS if plane == Y else CHROMA_BLOCKS:
            picture.total_coeff[plane][left + dx, top + dy] = 16

"""One macroblock, from bits to samples (7.3.5).

Adaptive Bit Skip (ABS) changes two things, both in `decode_intra_4x4`: the luma modes follow the
coefficients, and a block whose neighbours are flat has no mode in the stream at all.
"""

from dataclasses import dataclass

import numpy as np
from bitstring import Reader

from bitskip.conformance.reference import prediction, transform
from bitskip.conformance.reference.cavlc import read_block, read_chroma_dc
from bitskip.conformance.reference.codes import CODED_BLOCK_PATTERNS
from bitskip.conformance.reference.headers import se, u, ue
from bitskip.conformance.reference.picture import CB, CR, UNAVAILABLE, Macroblock, Picture, Y
from bitskip.conformance.reference.prediction import DC, Neighbours
from bitskip.picture.errors import StreamError

I_4X4, I_PCM = 0, 25  # Table 7-11; the types between them are Intra 16x16

# 6.4.3: where the 4x4 blocks lie, in the order of the stream.
CHROMA_BLOCKS = [(0, 0), (4, 0), (0, 4), (4, 4)]
LUMA_BLOCKS = [(2 * x8 + x4, 2 * y8 + y4) for x8, y8 in CHROMA_BLOCKS for x4, y4 in CHROMA_BLOCKS]


@dataclass(frozen=True)
class Levels:
    """One plane's coefficient levels in a macroblock."""

    dc: list[int]  # empty for Intra 4x4 luma, where each block has its own
    blocks: dict[tuple[int, int], list[int]]  # 16 for each 4x4 block, by its place in the macroblock


def decode_macroblock(bits: Reader, picture: Picture, x: int, y: int, qp: int) -> int:
    """Takes the QP of the macroblock before, and returns that of this one."""
    mb_type = ue(bits)
    # Until we learn better. This is also what other types count as, for the most probable mode.
    picture.modes |= {(x + dx, y + dy): DC for dx, dy in LUMA_BLOCKS}
    if mb_type == I_4X4:
        qp = decode_intra_4x4(bits, picture, x, y, qp)
    elif mb_type < I_PCM:
        qp = decode_intra_16x16(bits, picture, x, y, qp, mb_type)
    elif mb_type == I_PCM:
        decode_pcm(bits, picture, x, y)
    else:
        raise StreamError(f"an I slice has no mb_type {mb_type}")
    picture.macroblocks[x, y] = Macroblock(picture.slice, 0 if mb_type == I_PCM else qp)
    return qp


def decode_intra_4x4(bits: Reader, picture: Picture, x: int, y: int, qp: int) -> int:
    uses_abs = picture.slice.uses_abs
    if not uses_abs:
        for dx, dy in LUMA_BLOCKS:
            read_mode(bits, picture, x + dx, y + dy)
    chroma_mode = ue(bits)
    chroma_pattern, luma_pattern = divmod(read_coded_block_pattern(bits), 16)
    if chroma_pattern or luma_pattern:
        qp = (qp + se(bits)) % 52
    luma = read_luma(bits, picture, x, y, luma_pattern, has_dc_block=False)
    decode_chroma(bits, picture, x // 2, y // 2, qp, chroma_mode, chroma_pattern)

    for (dx, dy), levels in luma.blocks.items():
        place = x + dx, y + dy
        neighbours = Neighbours.of(picture, Y, *place, size=4)
        if uses_abs and not is_flat(neighbours, qp):
            read_mode(bits, picture, *place)
        predicted = prediction.luma_4x4(picture.modes[place], neighbours)
        picture.store(Y, *place, predicted + transform.inverse(transform.scale(levels, qp)))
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


def read_mode(bits: Reader, picture: Picture, x: int, y: int) -> None:
    """8.3.1.1: one bit for the most probable mode, four for any other."""
    left, top = picture.modes.get((x - 4, y)), picture.modes.get((x, y - 4))
    most_probable = DC if left is None or top is None else min(left, top)
    if u(bits, 1):
        picture.modes[x, y] = most_probable
    else:
        others = [mode for mode in range(9) if mode != most_probable]
        picture.modes[x, y] = others[u(bits, 3)]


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
    chroma_mode = ue(bits)
    qp = (qp + se(bits)) % 52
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

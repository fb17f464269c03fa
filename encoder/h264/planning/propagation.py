"""The inner loops of macroblock_tree.py."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector
from cython.cimports.bitskip.encoder.h264.planning.estimate import FROM_AFTER, FROM_BEFORE, Estimate
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.libc.math import exp2, log2, pow

from bitskip.picture.memory import Array


def set_shares(estimate: Estimate, aq_offsets: Array | None, step: float, power: float, knee: float) -> None:
    """How much each block counts by itself, and what share of an error in its reference it keeps.

    It keeps all where prediction leaves nothing, and none where intra is as good. In between, it keeps more
    the smaller its residual is against the quantiser's `step`, since then less of it is coded.
    """
    own = cython.cast(Estimate, estimate, typecheck=True)
    count, offsets = own.width_in_mbs * own.height_in_mbs, cython.cast(cython.p_float, cython.NULL)
    exponent, threshold = cython.cast(cython.double, power), cython.cast(cython.double, 64 * step * knee)
    if aq_offsets is not None:
        offsets = own.checked_offsets(aq_offsets)
    for address in range(count):
        block = own.blocks + address
        block.own = exp2(-offsets[address] / 3.0) if offsets else 1.0
        if block.lists:
            ratio = block.best / cython.cast(cython.double, block.intra)
            coded = block.best / (block.best + threshold + 1e-9)
            block.passed_on = 1 - pow(ratio, exponent) * coded


def forget(estimate: Estimate, tail: float) -> None:
    """Before a new pass. A picture that ends the window is taken to be followed by `tail` like itself."""
    own, most = cython.cast(Estimate, estimate, typecheck=True), cython.cast(cython.float, tail)
    for address in range(own.width_in_mbs * own.height_in_mbs):
        block = own.blocks + address
        block.inherited = (
            block.own * most * block.passed_on / (1 + most * (1 - block.passed_on)) if most else 0
        )


def propagate(
    estimate: Estimate, before: Estimate | None, after: Estimate | None, bipred_share: float
) -> None:
    """Hands what depends on each block on to the blocks that it predicts from."""
    own = cython.cast(Estimate, estimate, typecheck=True)
    earlier, later = cython.declare(Estimate, before), cython.declare(Estimate, after)
    half = cython.cast(cython.float, bipred_share)
    with cython.nogil:
        for y in range(own.height_in_mbs):
            for x in range(own.width_in_mbs):
                block = own.blocks + y * own.width_in_mbs + x
                amount = (block.own + block.inherited) * block.passed_on
                if block.lists == FROM_BEFORE | FROM_AFTER:
                    amount *= half
                if block.lists & FROM_BEFORE and earlier is not None:
                    pass_on(earlier, own.forward.vectors, x, y, amount)
                if block.lists & FROM_AFTER and later is not None:
                    pass_on(later, own.backward.vectors, x, y, amount)


def pass_on(target: Estimate, vectors: Vector, x: int, y: int, amount: float) -> None:
    """To the four blocks under the prediction, by area."""
    columns, vector = target.width_in_mbs, vectors[y * target.width_in_mbs + x]
    left, top = x + (vector.x >> 6), y + (vector.y >> 6)
    for row in range(2):
        for column in range(2):
            width = vector.x & 63 if column else 64 - (vector.x & 63)
            height = vector.y & 63 if row else 64 - (vector.y & 63)
            if 0 <= left + column < columns and 0 <= top + row < target.height_in_mbs:
                target.blocks[(top + row) * columns + left + column].inherited += (
                    amount * (width * height) / 4096
                )


def importance_offsets(estimate: Estimate, strength: float) -> Array:
    """For each block, `strength` steps of QP less for each doubling of what depends on it."""
    own, steps = cython.cast(Estimate, estimate, typecheck=True), cython.cast(cython.double, strength)
    result = np.empty(own.width_in_mbs * own.height_in_mbs, np.float32)
    offsets = cython.cast(cython.p_float, address_of(result))
    for address in range(own.width_in_mbs * own.height_in_mbs):
        block = own.blocks + address
        offsets[address] = -steps * log2(1 + block.inherited / block.own)
    return result

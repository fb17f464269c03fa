"""From a picture's references and a slice's header to the structs that inter prediction reads."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import LONG_TERM, InterSlice, MotionField
from cython.cimports.bitskip.reconstruction.hevc.inter import References, Weights
from cython.cimports.bitskip.reconstruction.hevc.picture_buffer import Picture, PictureBuffer

from bitskip.bitstream.hevc.headers.weights import log2_denominators, sent_weights

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.decoder.hevc.segment import Segment
    from bitskip.reconstruction.hevc.references import DecodedPicture, Reference


def picture_of(decoded: DecodedPicture) -> Picture:
    return cython.address(cython.cast(PictureBuffer, decoded.buffer, typecheck=True).picture)


def set_slots(references: References, own: MotionField, slots: list[Reference], order_count: int) -> None:
    """A slot may be empty only if no list names it."""
    for slot, reference in enumerate(slots):
        references.pictures[slot] = picture_of(reference.picture) if reference.picture else cython.NULL
        own.distances[slot] = LONG_TERM if reference.is_long_term else order_count - reference.order_count


def set_lists(inter: InterSlice, segment: Segment, slots: list[Reference], order_count: int) -> None:
    header = segment.header
    inter.list_count, inter.no_backward = len(segment.lists), True
    for side, entries in enumerate(segment.lists):
        inter.ref_counts[side] = len(entries)
        for ref_idx, slot in enumerate(entries):
            inter.slots[side][ref_idx] = slot
            if slots[slot].order_count > order_count:
                inter.no_backward = False
    inter.merge_candidates = 5 - header.five_minus_max_num_merge_cand
    inter.mvd_l1_zero, inter.collocated_from_l0 = header.mvd_l1_zero_flag, header.collocated_from_l0_flag


def set_weights(references: References, segment: Segment, sps: Header) -> None:
    table = segment.header.pred_weight_table
    weights = cython.declare(cython.pointer[Weights])
    log2s = references.log2_denominators
    log2s[0], log2s[1] = log2_denominators(table) if table else (0, 0)
    for side in range(len(segment.lists)):
        for index in range(len(segment.lists[side])):
            weights = cython.address(references.weights[side][index])
            weights.are_sent[0] = weights.are_sent[1] = False
            for plane in range(3):
                weights.factors[plane], weights.offsets[plane] = 1 << log2s[min(plane, 1)], 0
        for ref_idx, component, factor, offset in sent_weights(table, sps, side) if table else ():
            weights = cython.address(references.weights[side][ref_idx])
            weights.are_sent[min(component, 1)] = True
            weights.factors[component], weights.offsets[component] = factor, offset

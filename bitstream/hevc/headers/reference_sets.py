"""7.3.7 and 7.4.7.1: reference picture sets."""

from itertools import accumulate
from typing import Any, NamedTuple

from bitskip.bitstream.fields import Array, Computed, Element, Header, Syntax, When, flag, ue
from bitskip.bitstream.rbsp import Bits, BitSource
from bitskip.bitstream.terms import this

MAX_PICTURES = 16


def _basis(values: Header) -> list[int]:
    """The deltas that a predicted set starts from, one for each pair of its flags."""
    shift = (1 - 2 * values.delta_rps_sign) * (values.abs_delta_rps_minus1 + 1)
    return [delta + shift for delta in [*values.earlier[-1 - values.delta_idx_minus1].deltas, 0]]


def _deltas(values: Header) -> dict[int, int]:
    """7.4.8: used_by_curr_pic_flag by DeltaPoc: earlier pictures, nearest first, then later ones."""
    if values.inter_ref_pic_set_prediction_flag:
        pairs = zip(_basis(values), values.entries, strict=True)
        kept = [(delta, entry) for delta, entry in pairs if entry.use_delta_flag and delta]
        kept.sort(key=lambda pair: (pair[0] > 0, abs(pair[0])))
    else:
        earlier = accumulate(-1 - entry.delta_poc_minus1 for entry in values.negative)
        later = accumulate(1 + entry.delta_poc_minus1 for entry in values.positive)
        kept = list(zip([*earlier, *later], [*values.negative, *values.positive], strict=True))
    return {delta: entry.used_by_curr_pic_flag for delta, entry in kept}


_STEP = Syntax("delta_poc_minus1" / ue(0, 2**15 - 1), "used_by_curr_pic_flag" / flag())
_ENTRY = Syntax(
    "used_by_curr_pic_flag" / flag(),
    When(lambda values: not values.used_by_curr_pic_flag, "use_delta_flag" / flag(default=1)),
)

# Needs `earlier`, the sets before it, and `in_slice`.
REFERENCE_SET = Syntax(
    When(lambda values: values.earlier, "inter_ref_pic_set_prediction_flag" / flag()),
    When(
        lambda values: values.inter_ref_pic_set_prediction_flag,
        When(
            lambda values: values.in_slice, "delta_idx_minus1" / ue(0, lambda values: len(values.earlier) - 1)
        ),
        "delta_rps_sign" / flag(),
        "abs_delta_rps_minus1" / ue(0, 2**15 - 1),
        "entries" / Array(lambda values: len(_basis(values)), _ENTRY),
    ),
    When(
        lambda values: not values.inter_ref_pic_set_prediction_flag,
        "num_negative_pics" / ue(0, MAX_PICTURES),
        "num_positive_pics" / ue(0, MAX_PICTURES - this.num_negative_pics),
        "negative" / Array(lambda values: values.num_negative_pics, _STEP),
        "positive" / Array(lambda values: values.num_positive_pics, _STEP),
    ),
    "deltas" / Computed(_deltas),
)


class ReferenceSets(Element):
    """The sets of an SPS, each of which sees those before it."""

    def _parse(self, source: BitSource, sps: Header, path: str) -> list[Header]:
        sets: list[Header] = []
        for _ in range(sps.num_short_term_ref_pic_sets):
            sets.append(REFERENCE_SET.parse(source, earlier=sets, in_slice=False))
        return sets

    def _build(self, values: list[Any] | None, bits: Bits, sps: Header, path: str) -> list[Header]:
        sets: list[Header] = []
        for entry in values or ():
            REFERENCE_SET.build(entry, bits, earlier=sets, in_slice=False)
            sets.append(REFERENCE_SET.complete(entry, earlier=sets, in_slice=False))
        return sets


class LongTermPicture(NamedTuple):
    lsb: int  # PocLsbLt
    is_used: bool  # by the current picture
    msb_cycles: int | None  # DeltaPocMsbCycleLt, if it is sent


def short_term_set(header: Header, sps: Header) -> dict[int, int]:
    """The deltas of the set that a slice header sends or names."""
    if header.short_term_ref_pic_set_sps_flag:
        return sps.reference_sets[header.short_term_ref_pic_set_idx].deltas
    return header.reference_set.deltas if header.reference_set else {}


def long_term_set(header: Header, sps: Header) -> list[LongTermPicture]:
    pictures, cycles = [], 0
    for index, entry in enumerate(header.long_term_pictures or ()):
        lsb, is_used = entry.poc_lsb_lt, entry.used_by_curr_pic_lt_flag
        if index < header.num_long_term_sps:
            listed = sps.long_term_pictures[entry.lt_idx_sps]
            lsb, is_used = listed.lt_ref_pic_poc_lsb_sps, listed.used_by_curr_pic_lt_sps_flag
        cycles = entry.delta_poc_msb_cycle_lt + (0 if index == header.num_long_term_sps else cycles)
        pictures.append(LongTermPicture(lsb, is_used, cycles if entry.delta_poc_msb_present_flag else None))
    return pictures


def used_count(header: Header, sps: Header) -> int:
    """NumPicTotalCurr."""
    return sum(short_term_set(header, sps).values()) + sum(one.is_used for one in long_term_set(header, sps))

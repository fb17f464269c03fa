"""7.3.7: short-term reference picture sets. I slices refer to no picture, but must find the end of these."""

from itertools import accumulate
from typing import Any

from construct import Array, Computed, Construct, this

from bitskip.bitstream.fields import Header, Syntax, When, flag, ue
from bitskip.bitstream.rbsp import Bits, BitSource

MAX_PICTURES = 16


def _basis(values: Header) -> list[int]:
    """The distances that a predicted set starts from, one for each pair of its flags."""
    shift = (1 - 2 * values.delta_rps_sign) * (values.abs_delta_rps_minus1 + 1)
    return [distance + shift for distance in [*values.earlier[-1 - values.delta_idx_minus1].distances, 0]]


def _distances(values: Header) -> list[int]:
    """7.4.8: to the earlier pictures, nearest first, then to the later ones."""
    if values.inter_ref_pic_set_prediction_flag:
        pairs = zip(_basis(values), values.entries, strict=True)
        kept = [distance for distance, entry in pairs if entry.use_delta_flag and distance]
        return sorted(kept, key=lambda distance: (distance > 0, abs(distance)))
    return [
        *accumulate(-1 - entry.delta_poc_minus1 for entry in values.negative),
        *accumulate(1 + entry.delta_poc_minus1 for entry in values.positive),
    ]


_STEP = Syntax("delta_poc_minus1" / ue(0, 2**15 - 1), "used_by_curr_pic_flag" / flag())
_ENTRY = Syntax(
    "used_by_curr_pic_flag" / flag(),
    When(this.used_by_curr_pic_flag == 0, "use_delta_flag" / flag(default=1)),
)

# Needs `earlier`, the sets before it, and `in_slice`.
REFERENCE_SET = Syntax(
    When(this.earlier, "inter_ref_pic_set_prediction_flag" / flag()),
    When(
        this.inter_ref_pic_set_prediction_flag,
        When(this.in_slice, "delta_idx_minus1" / ue(0, lambda values: len(values.earlier) - 1)),
        "delta_rps_sign" / flag(),
        "abs_delta_rps_minus1" / ue(0, 2**15 - 1),
        "entries" / Array(lambda values: len(_basis(values)), _ENTRY),
    ),
    When(
        this.inter_ref_pic_set_prediction_flag == 0,
        "num_negative_pics" / ue(0, MAX_PICTURES),
        "num_positive_pics" / ue(0, MAX_PICTURES - this.num_negative_pics),
        "negative" / Array(this.num_negative_pics, _STEP),
        "positive" / Array(this.num_positive_pics, _STEP),
    ),
    "distances" / Computed(_distances),
)


class ReferenceSets(Construct):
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

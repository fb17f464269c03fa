"""7.3.6.3 and 7.4.7.3: the weights of explicit weighted prediction."""

from collections.abc import Iterator
from typing import Any

from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, se, ue
from bitskip.bitstream.hevc.headers.geometry import bit_depths
from bitskip.bitstream.terms import this


def _offset_bits(sps: Header, is_chroma: bool) -> int:
    return bit_depths(sps)[is_chroma] if sps.high_precision_offsets_enabled_flag else 8


def _offset(is_chroma: bool, ranges: int) -> se:
    def limit(header: Header) -> int:
        return ranges << (_offset_bits(header.sps, is_chroma) - 1)

    return se(lambda header: -limit(header), lambda header: limit(header) - 1)


def _list_weights(side: int) -> list[Any]:
    count = this[f"num_ref_idx_l{side}_active_minus1"] + 1
    luma_flags, chroma_flags = f"luma_weight_l{side}_flag", f"chroma_weight_l{side}_flag"
    chroma = Syntax(
        f"delta_chroma_weight_l{side}" / se(-128, 127), f"delta_chroma_offset_l{side}" / _offset(True, 4)
    )
    entry = Syntax(
        When(
            lambda values: values[luma_flags][values._index],
            f"delta_luma_weight_l{side}" / se(-128, 127),
            f"luma_offset_l{side}" / _offset(False, 1),
        ),
        When(lambda values: values[chroma_flags][values._index], "chroma" / Array(2, chroma)),
    )
    return [
        luma_flags / Array(count, flag()),
        chroma_flags / Array(count, flag()),
        f"weights_l{side}" / Array(count, entry),
    ]


PRED_WEIGHT_TABLE = Syntax(
    "luma_log2_weight_denom" / ue(0, 7),
    "delta_chroma_log2_weight_denom" / se(-this.luma_log2_weight_denom, 7 - this.luma_log2_weight_denom),
    *_list_weights(0),
    When(this.slice_type == 0, *_list_weights(1)),  # B
)


def log2_denominators(table: Header) -> tuple[int, int]:
    """Of luma and of chroma."""
    return table.luma_log2_weight_denom, table.luma_log2_weight_denom + table.delta_chroma_log2_weight_denom


def sent_weights(table: Header, sps: Header, side: int) -> Iterator[tuple[int, int, int, int]]:
    """The ref_idx, component, weight, and offset at the samples' depth, of those that a list has."""
    luma_log2, chroma_log2 = log2_denominators(table)
    luma_shift, chroma_shift = (bit_depths(sps)[kind] - _offset_bits(sps, kind) for kind in (False, True))
    half = 1 << (_offset_bits(sps, True) - 1)
    for ref_idx, entry in enumerate(table[f"weights_l{side}"]):
        if table[f"luma_weight_l{side}_flag"][ref_idx]:
            weight = (1 << luma_log2) + entry[f"delta_luma_weight_l{side}"]
            yield ref_idx, 0, weight, entry[f"luma_offset_l{side}"] << luma_shift
        for component, chroma in enumerate(entry.chroma or (), 1):
            weight = (1 << chroma_log2) + chroma[f"delta_chroma_weight_l{side}"]
            offset = half + chroma[f"delta_chroma_offset_l{side}"] - (half * weight >> chroma_log2)
            yield ref_idx, component, weight, min(max(offset, -half), half - 1) << chroma_shift

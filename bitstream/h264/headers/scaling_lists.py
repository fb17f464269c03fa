"""7.3.2.1.1.1: scaling lists in parameter sets, and the rules that fill in those left out (Table 7-2)."""

from itertools import accumulate

from bitskip.bitstream.fields import Header, RepeatUntil, Syntax, When, flag, se
from bitskip.bitstream.terms import this

# Tables 7-3 and 7-4, in scan order.
DEFAULT_4X4_INTRA = (6, 13, 13, 20, 20, 20, 28, 28, 28, 28, 32, 32, 32, 37, 37, 42)
DEFAULT_4X4_INTER = (10, 14, 14, 20, 20, 20, 24, 24, 24, 24, 27, 27, 27, 30, 30, 34)
# fmt: off
DEFAULT_8X8_INTRA = (
    6, 10, 10, 13, 11, 13, 16, 16, 16, 16, 18, 18, 18, 18, 18, 23, 23, 23, 23, 23, 23, 25,
    25, 25, 25, 25, 25, 25, 27, 27, 27, 27, 27, 27, 27, 27, 29, 29, 29, 29, 29, 29, 29, 31,
    31, 31, 31, 31, 31, 33, 33, 33, 33, 33, 36, 36, 36, 36, 38, 38, 38, 40, 40, 42,
)
DEFAULT_8X8_INTER = (
    9, 13, 13, 15, 13, 15, 17, 17, 17, 17, 19, 19, 19, 19, 19, 21, 21, 21, 21, 21, 21, 22,
    22, 22, 22, 22, 22, 22, 24, 24, 24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 27,
    27, 27, 27, 27, 27, 28, 28, 28, 28, 28, 30, 30, 30, 30, 32, 32, 32, 33, 33, 35,
)
# fmt: on
# Y, Cb, Cr intra; the same inter; then 8x8 intra and inter of each.
ScalingLists = tuple[tuple[int, ...], ...]
DEFAULT_LISTS = (
    *[DEFAULT_4X4_INTRA] * 3,
    *[DEFAULT_4X4_INTER] * 3,
    *[DEFAULT_8X8_INTRA, DEFAULT_8X8_INTER] * 3,
)
FLAT_LISTS = tuple((16,) * len(default) for default in DEFAULT_LISTS)
CHROMA_FALLBACKS = {1: 0, 2: 1, 4: 3, 5: 4, 8: 6, 9: 7, 10: 8, 11: 9}


def _is_complete(_: int, deltas: list[int], header: Header) -> bool:
    size = 16 if header["_"]["_index"] < 6 else 64
    return len(deltas) == size or (8 + sum(deltas)) % 256 == 0


SCALING_LIST = Syntax(
    "scaling_list_present_flag" / flag(),
    When(this.scaling_list_present_flag, "delta_scale" / RepeatUntil(_is_complete, se(-128, 127))),
)


def _expand(deltas: list[int], default: tuple[int, ...]) -> tuple[int, ...]:
    scales = [scale for total in accumulate(deltas) if (scale := (8 + total) % 256)]
    return (*scales, *scales[-1:] * (len(default) - len(scales))) if scales else default


def _resolve(coded: list[Header], fallback: ScalingLists) -> ScalingLists:
    lists: list[tuple[int, ...]] = []
    for index, default in enumerate(DEFAULT_LISTS):
        if index < len(coded) and coded[index].scaling_list_present_flag:
            lists.append(_expand(coded[index].delta_scale, default))
        else:
            lists.append(lists[CHROMA_FALLBACKS[index]] if index in CHROMA_FALLBACKS else fallback[index])
    return tuple(lists)


def scaling_lists(sps: Header, pps: Header) -> ScalingLists:
    """The twelve lists in force, each in scan order."""
    of_sequence = _resolve(sps.scaling_lists, DEFAULT_LISTS) if sps.seq_scaling_matrix_present_flag else None
    if pps.pic_scaling_matrix_present_flag:
        return _resolve(pps.scaling_lists, of_sequence or DEFAULT_LISTS)
    return of_sequence or FLAT_LISTS

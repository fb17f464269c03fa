"""7.3.4 and 7.4.5: scaling lists."""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, se, ue
from bitskip.bitstream.hevc.scans import scan_positions
from bitskip.bitstream.terms import this
from bitskip.picture.errors import StreamError

# Table 7-6, in diagonal order.
# fmt: off
DEFAULT_INTRA = [
    16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18,
    17, 18, 18, 17, 18, 21, 19, 20, 21, 20, 19, 21, 24, 22, 22, 24,
    24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29, 31, 35, 35, 31,
    29, 36, 41, 44, 41, 36, 47, 54, 54, 47, 65, 70, 65, 88, 88, 115,
]
DEFAULT_INTER = [
    16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 17, 18,
    18, 18, 18, 18, 18, 20, 20, 20, 20, 20, 20, 20, 24, 24, 24, 24,
    24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 28, 28, 28, 28, 28,
    28, 33, 33, 33, 33, 33, 41, 41, 41, 41, 54, 54, 54, 71, 71, 91,
]
# fmt: on

# Six lists for each size from 4x4 to 16x16, then two for 32x32. Those of intra blocks come first.
SCALING_LISTS = Array(
    20,
    Syntax(
        "scaling_list_pred_mode_flag" / flag(),
        When(
            this.scaling_list_pred_mode_flag == 0,
            "scaling_list_pred_matrix_id_delta" / ue(0, this._index % 6),
        ),
        When(
            this.scaling_list_pred_mode_flag,
            When(this._index >= 12, "scaling_list_dc_coef_minus8" / se(-7, 247)),
            "scaling_list_delta_coef" / Array(lambda entry: 16 if entry._index < 6 else 64, se(-128, 127)),
        ),
    ),
)


def _resolve(lists: list[Header] | None, index: int) -> list[int]:
    """The DC value, then the list."""
    if lists and lists[index].scaling_list_pred_mode_flag:
        start = 8 + lists[index].scaling_list_dc_coef_minus8
        return [value % 256 for value in accumulate(lists[index].scaling_list_delta_coef, initial=start)]
    if lists and lists[index].scaling_list_pred_matrix_id_delta:
        return _resolve(lists, index - lists[index].scaling_list_pred_matrix_id_delta)
    is_inter = index % 6 >= 3 or index == 19
    return [16] * 17 if index < 6 else [16, *(DEFAULT_INTER if is_inter else DEFAULT_INTRA)]


def scaling_factors(sps: Header, pps: Header) -> NDArray[np.uint8]:
    """ScalingFactor by log2 - 2, matrixId (the component, plus 3 if inter), and place in raster order."""
    factors = np.full((4, 6, 1024), 16, np.uint8)
    if not sps.scaling_list_enabled_flag:
        return factors
    for size_id, matrix_id in np.ndindex(4, 6):
        if size_id == 3 and matrix_id % 3:
            continue
        dc, *values = _resolve(
            pps.scaling_lists or sps.scaling_lists,
            6 * size_id + (matrix_id // 3 if size_id == 3 else matrix_id),
        )
        if 0 in values:
            raise StreamError("a scaling list holds a 0", element="scaling_list_delta_coef")
        side, size = min(4 << size_id, 8), 4 << size_id
        matrix = np.zeros((side, side), np.uint8)
        columns, rows = zip(*scan_positions(side), strict=True)
        matrix[rows, columns] = values
        factors[size_id, matrix_id, : size * size] = (
            matrix.repeat(size // side, 0).repeat(size // side, 1).ravel()
        )
        if size > 8:
            factors[size_id, matrix_id, 0] = dc
    return factors

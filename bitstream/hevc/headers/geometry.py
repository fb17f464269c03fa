"""7.4.3: the sizes that parameter sets imply."""

from itertools import accumulate

from bitskip.bitstream.fields import Header


def bit_depths(sps: Header) -> tuple[int, int]:
    """Of luma and of chroma."""
    return 8 + sps.bit_depth_luma_minus8, 8 + sps.bit_depth_chroma_minus8


def min_unit_log2(sps: Header) -> int:
    return sps.log2_min_luma_coding_block_size_minus3 + 3


def tree_log2(sps: Header) -> int:
    return min_unit_log2(sps) + sps.log2_diff_max_min_luma_coding_block_size


def tree_shape(sps: Header) -> tuple[int, int]:
    """The rows and columns of tree units."""
    log2 = tree_log2(sps)
    return -(-sps.pic_height_in_luma_samples >> log2), -(-sps.pic_width_in_luma_samples >> log2)


def tree_count(sps: Header) -> int:
    rows, columns = tree_shape(sps)
    return rows * columns


def window(sps: Header) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of what is shown of a 4:2:0 picture."""
    return (
        2 * sps.conf_win_left_offset,
        2 * sps.conf_win_top_offset,
        sps.pic_width_in_luma_samples - 2 * sps.conf_win_right_offset,
        sps.pic_height_in_luma_samples - 2 * sps.conf_win_bottom_offset,
    )


def _borders(total: int, count: int, sizes_minus1: list[int] | None) -> list[int]:
    if sizes_minus1 is None:
        return [index * total // count for index in range(count + 1)]
    return [0, *accumulate(size + 1 for size in sizes_minus1), total]


def tile_borders(sps: Header, pps: Header) -> tuple[list[int], list[int]]:
    """6.5.1: the borders of tile rows and of tile columns, in tree units, with both edges of the picture."""
    rows, columns = tree_shape(sps)
    return (
        _borders(rows, pps.num_tile_rows_minus1 + 1, pps.row_height_minus1),
        _borders(columns, pps.num_tile_columns_minus1 + 1, pps.column_width_minus1),
    )

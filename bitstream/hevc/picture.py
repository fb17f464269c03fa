"""The owner of a picture's record, and the step from headers to the structs that compiled code reads."""

from __future__ import annotations

from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.hevc.record import (
    INTER,
    LOSSLESS,
    MAX_BLOCKS,
    NO_SLICE,
    PCM,
    QUARTERED,
    SKIPPED,
    Cell,
    Motion,
    PredictionBlock,
    Record,
    Sao,
    Slice,
    TreeUnit,
)
from cython.cimports.bitskip.picture.memory import address_of

from bitskip.bitstream.hevc.headers.geometry import bit_depths, tile_borders, tree_log2, tree_shape
from bitskip.bitstream.hevc.headers.slice_header import I_SLICE, P_SLICE

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bitskip.bitstream.fields import Header

# The structs of record.pxd, for NumPy.
CELL = np.dtype(
    {
        "names": [
            "unit_log2",
            "transform_log2",
            "luma_mode",
            "chroma_mode",
            "qp",
            "flags",
            "coded",
            "skipped",
        ],
        "formats": ["u1", "u1", "u1", "u1", "i1", "u1", "u1", "u1"],
    }
)
QUARTERED_FLAG, PCM_FLAG, LOSSLESS_FLAG = QUARTERED, PCM, LOSSLESS
INTER_FLAG, SKIPPED_FLAG = INTER, SKIPPED
SAO = np.dtype([("kind", "u1"), ("place", "u1"), ("offsets", "i1", 4)])


def slice_of(header: Header, pps: Header, address: int) -> Slice:
    values = cython.declare(Slice)
    values.address = address
    values.qp = 26 + pps.init_qp_minus26 + header.slice_qp_delta
    values.chroma_qp_offsets[0] = pps.pps_cb_qp_offset + header.slice_cb_qp_offset
    values.chroma_qp_offsets[1] = pps.pps_cr_qp_offset + header.slice_cr_qp_offset
    values.beta_offset = 2 * header.slice_beta_offset_div2
    values.tc_offset = 2 * header.slice_tc_offset_div2
    values.sao[0] = header.slice_sao_luma_flag
    values.sao[1] = header.slice_sao_chroma_flag
    values.deblock = not header.slice_deblocking_filter_disabled_flag
    values.filter_across = header.slice_loop_filter_across_slices_enabled_flag
    values.init_type = 0
    if header.slice_type != I_SLICE:
        values.init_type = 1 if (header.slice_type == P_SLICE) != header.cabac_init_flag else 2
    return values


class CodedPicture:
    """An empty record for parameter sets that passed `check_pair`. The arrays are the record's own memory."""

    record: Record
    sps: Header
    pps: Header
    cells: NDArray[Any]
    sao: NDArray[Any]
    levels: NDArray[np.int16]
    scan: NDArray[np.int32]
    _tree_units: NDArray[np.uint8]
    _motion: NDArray[np.uint8]
    _blocks: NDArray[np.uint8]

    def __init__(self, sps: Header, pps: Header, keep_levels: bool) -> None:
        self.sps, self.pps = sps, pps
        self._read_tools()
        record = cython.address(self.record)
        record.rows, record.columns = tree_shape(sps)
        count, levels = record.rows * record.columns, 6 << (2 * record.tools.tree_log2 - 2)
        self.cells = np.zeros((record.tools.height // 4, record.tools.width // 4), CELL)
        self.sao = np.zeros((count, 3), SAO)
        self.levels = np.zeros((count if keep_levels else 1, levels), np.int16)
        self.scan = np.zeros(count, np.int32)
        self._tree_units = np.zeros((count, cython.sizeof(TreeUnit)), np.uint8)
        self._motion = np.zeros((self.cells.size, cython.sizeof(Motion)), np.uint8)
        self._blocks = np.zeros((MAX_BLOCKS, cython.sizeof(PredictionBlock)), np.uint8)
        record.blocks = cython.cast(cython.pointer[PredictionBlock], address_of(self._blocks))
        record.motion = cython.cast(cython.pointer[Motion], address_of(self._motion))
        record.cells = cython.cast(cython.pointer[Cell], address_of(self.cells))
        record.sao = cython.cast(cython.pointer[Sao], address_of(self.sao))
        record.levels = cython.cast(cython.p_short, address_of(self.levels))
        record.levels_stride = levels if keep_levels else 0
        record.scan = cython.cast(cython.p_int, address_of(self.scan))
        record.tree_units = cython.cast(cython.pointer[TreeUnit], address_of(self._tree_units))
        self._lay_out_tiles()

    def reset(self, pps: Header) -> None:
        """Makes it ready for another picture of the same SPS."""
        if pps is not self.pps:
            self.pps = pps
            self._read_tools()
            self._lay_out_tiles()
        for address in range(self.record.rows * self.record.columns):
            self.record.tree_units[address].slice.address = NO_SLICE

    def _read_tools(self) -> None:
        tools, sps, pps = cython.address(self.record.tools), self.sps, self.pps
        tools.width, tools.height = sps.pic_width_in_luma_samples, sps.pic_height_in_luma_samples
        tools.depths[0], tools.depths[1] = bit_depths(sps)
        tools.tree_log2 = tree_log2(sps)
        tools.min_unit_log2 = sps.log2_min_luma_coding_block_size_minus3 + 3
        tools.min_transform_log2 = sps.log2_min_luma_transform_block_size_minus2 + 2
        tools.max_transform_log2 = tools.min_transform_log2 + sps.log2_diff_max_min_luma_transform_block_size
        tools.max_transform_depths[0] = sps.max_transform_hierarchy_depth_intra
        tools.max_transform_depths[1] = sps.max_transform_hierarchy_depth_inter
        tools.merge_log2 = pps.log2_parallel_merge_level_minus2 + 2
        if sps.pcm_enabled_flag:
            tools.min_pcm_log2 = sps.log2_min_pcm_luma_coding_block_size_minus3 + 3
            tools.max_pcm_log2 = tools.min_pcm_log2 + sps.log2_diff_max_min_pcm_luma_coding_block_size
            tools.pcm_depths[0] = sps.pcm_sample_bit_depth_luma_minus1 + 1
            tools.pcm_depths[1] = sps.pcm_sample_bit_depth_chroma_minus1 + 1
        tools.unfiltered_flags = LOSSLESS | PCM if sps.pcm_loop_filter_disabled_flag else LOSSLESS
        tools.qp_group_log2 = 0
        if pps.cu_qp_delta_enabled_flag:
            tools.qp_group_log2 = tools.tree_log2 - pps.diff_cu_qp_delta_depth
        tools.chroma_qp_offsets[0], tools.chroma_qp_offsets[1] = pps.pps_cb_qp_offset, pps.pps_cr_qp_offset
        tools.asymmetric_partitions = sps.amp_enabled_flag
        tools.constrained_intra = pps.constrained_intra_pred_flag
        tools.strong_smoothing = sps.strong_intra_smoothing_enabled_flag
        tools.sign_hiding = pps.sign_data_hiding_enabled_flag
        tools.transform_skip = pps.transform_skip_enabled_flag
        tools.lossless = pps.transquant_bypass_enabled_flag
        tools.wavefronts = pps.entropy_coding_sync_enabled_flag
        tools.filter_across_tiles = pps.loop_filter_across_tiles_enabled_flag

    def _lay_out_tiles(self) -> None:
        """6.5.1."""
        record, order = cython.address(self.record), 0
        rows, columns = tile_borders(self.sps, self.pps)
        for (top, bottom), (left, right) in product(pairwise(rows), pairwise(columns)):
            tile = cython.declare(cython.int, top * record.columns + left)
            for y in range(cython.cast(cython.int, bottom - top)):
                for x in range(cython.cast(cython.int, right - left)):
                    record.scan[order] = tile + y * record.columns + x
                    unit = record.tree_units + record.scan[order]
                    unit.order, unit.tile, unit.slice.address = order, tile, NO_SLICE
                    order += 1

    def order_of(self, address: int) -> int:
        """A tree unit's place in the tile scan."""
        return self.record.tree_units[range(len(self.scan))[address]].order

"""The record of a decoded picture as `BlockData`."""

from collections.abc import Callable, Container, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc.headers.geometry import tree_log2, tree_shape, window
from bitskip.bitstream.hevc.picture import PCM_FLAG, QUARTERED_FLAG
from bitskip.picture.blocks import BlockData, BlockType


def _cells_of(addresses: Sequence[int], sps: Header, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    chosen = np.zeros(tree_shape(sps), bool)
    chosen.flat[list(addresses)] = True
    span = 1 << (tree_log2(sps) - 2)
    return chosen.repeat(span, 0).repeat(span, 1)[: shape[0], : shape[1]]


def block_data(
    sps: Header,
    cells: NDArray[Any],
    collected: dict[str, Any],
    wanted: Container[str],
    concealed: Sequence[int],
) -> BlockData:
    """`collected` has the arrays that were filled while decoding."""
    flags = cells["flags"].copy()
    makers: dict[str, Callable[[], NDArray[Any]]] = {
        "type": lambda: (flags & PCM_FLAG != 0) * np.uint8(BlockType.PCM),
        "partition": lambda: np.stack([1 << cells["unit_log2"] - (flags & QUARTERED_FLAG)] * 2, axis=-1),
        "transform_size": lambda: 1 << cells["transform_log2"],
        "intra_mode": lambda: np.where(flags & PCM_FLAG, np.int8(-1), cells["luma_mode"].view(np.int8)),
        "chroma_mode": lambda: np.where(flags & PCM_FLAG, np.int8(-1), cells["chroma_mode"].view(np.int8)),
        "abs_skipped": lambda: np.zeros(cells.shape, bool),
        "qp": lambda: cells["qp"].copy(),
        "vectors": lambda: np.zeros((*cells.shape, 2, 2), np.int16),
        "references": lambda: np.full((*cells.shape, 2), -1, np.int32),
    }
    arrays: dict[str, Any] = {name: make() for name, make in makers.items() if name in wanted} | collected
    for name in arrays.keys() & {"prediction", "residual"}:
        arrays[name] = tuple(plane.astype(np.int16) for plane in arrays[name])
    if concealed:
        hole, size = _cells_of(concealed, sps, cells.shape), 1 << tree_log2(sps)
        fillers = {
            "type": BlockType.CONCEALED,
            "partition": size,
            "transform_size": 0,
            "intra_mode": -1,
            "chroma_mode": -1,
            "qp": 0,
            "bits": 0,
        }
        for name in fillers.keys() & arrays.keys():
            arrays[name][hole] = fillers[name]
    return BlockData(crop=window(sps)[:2], unit_size=1 << tree_log2(sps), **arrays)

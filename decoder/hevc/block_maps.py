"""The maps of `BlockData` that the cells of a decoded picture hold."""

from collections.abc import Callable, Container, Sequence
from typing import Any

import numpy as np

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc.headers.geometry import tree_log2, tree_shape, window
from bitskip.bitstream.hevc.picture import INTER_FLAG, PCM_FLAG, QUARTERED_FLAG, SKIPPED_FLAG
from bitskip.picture.blocks import BlockData, BlockType
from bitskip.picture.memory import Array

_FLAGS = np.arange(256)
TYPES = np.select(
    [_FLAGS & flag != 0 for flag in (SKIPPED_FLAG, INTER_FLAG, PCM_FLAG)],
    [BlockType.SKIP, BlockType.INTER, BlockType.PCM],
    BlockType.INTRA,
).astype(np.uint8)


def _cells_of(addresses: Sequence[int], sps: Header, shape: tuple[int, ...]) -> Array:
    chosen = np.zeros(tree_shape(sps), bool)
    chosen.flat[list(addresses)] = True
    span = 1 << (tree_log2(sps) - 2)
    return chosen.repeat(span, 0).repeat(span, 1)[: shape[0], : shape[1]]


def block_data(
    sps: Header, cells: Array, collected: dict[str, Any], wanted: Container[str], holes: Sequence[int]
) -> BlockData:
    """`collected` has the arrays that were filled while decoding; its partitions are those of inter units."""
    flags, size = cells["flags"], 1 << tree_log2(sps)

    def modes(name: str) -> Array:
        return np.where(flags & (PCM_FLAG | INTER_FLAG), np.int8(-1), cells[name].view(np.int8))

    def partitions() -> Array:
        intra = 1 << cells["unit_log2"] - (flags & QUARTERED_FLAG)
        return np.where((flags & INTER_FLAG)[..., None], collected["partition"], intra[..., None])

    makers: dict[str, Callable[[], Any]] = {
        "type": lambda: TYPES.take(flags),
        "partition": partitions,
        "transform_size": lambda: 1 << np.minimum(cells["transform_log2"], 5),
        "intra_mode": lambda: modes("luma_mode"),
        "chroma_mode": lambda: modes("chroma_mode"),
        "abs_skipped": lambda: np.zeros(cells.shape, bool),
        "qp": lambda: cells["qp"].copy(),
        "coefficients": lambda: tuple(plane.astype(np.int32) for plane in collected["coefficients"]),
    }
    arrays = collected | {name: make() for name, make in makers.items() if name in wanted}
    if holes:
        hole = _cells_of(holes, sps, cells.shape)
        fillers = {"type": BlockType.CONCEALED, "partition": size, "intra_mode": -1, "chroma_mode": -1}
        for name, value in (fillers | dict.fromkeys(["transform_size", "qp", "bits"], 0)).items():
            if name in arrays:
                arrays[name][hole] = value
    return BlockData(crop=window(sps)[:2], unit_size=size, **arrays)

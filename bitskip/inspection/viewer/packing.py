"""Packs a frame's arrays and a slice's syntax as text for the page. frames.js unpacks them."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.trace import ENTRY, Run, Trace
from bitskip.decoder.codec import UnitReport
from bitskip.inspection.headers import Record
from bitskip.picture.colour import UNSPECIFIED, WEIGHTS
from bitskip.picture.frame import Frame

COMPRESSION = 1  # zlib's higher levels take much longer, and gain little
MAX_BITS = 64  # kept of an element of a header
PIECE_SIZE = 1 << 19  # of the entries that a click has to unpack, in bytes
MAPS = ("type", "partition", "transform_size", "intra_mode", "chroma_mode", "abs_skipped", "qp", "bits")
MOTION = ("vectors", "references")
ARRAYS = (*MAPS, *MOTION, "prediction", "residual", "coefficients")  # what the page needs of the decoder

Array = NDArray[Any]


def packed_frame(frame: Frame) -> Record:
    """All arrays in one block of bytes, with a list of what lies where."""
    blocks = frame.blocks
    assert blocks and blocks.prediction
    packer, parts, layout = zlib.compressobj(COMPRESSION), [], []
    for name, array in _arrays(frame):
        layout.append([name, "uint8" if array.dtype == bool else array.dtype.name, array.nbytes])
        parts.append(packer.compress(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).data))
    return {
        "codedHeight": blocks.prediction[0].shape[0],
        "codedWidth": blocks.prediction[0].shape[1],
        "crop": blocks.crop,
        "unitSize": blocks.unit_size,
        "depth": frame.depth,
        "fullRange": bool(frame.display.full_range),
        "weights": WEIGHTS.get(frame.display.matrix, WEIGHTS[UNSPECIFIED]),
        "layout": layout,
        "samples": _text(b"".join([*parts, packer.flush()])),
    }


def _arrays(frame: Frame) -> Iterator[tuple[str, Array]]:
    blocks = frame.blocks
    assert blocks and blocks.prediction and blocks.residual and blocks.coefficients
    for name in (*MAPS, *MOTION):
        yield name, getattr(blocks, name)
    for index, (plane, step) in enumerate((("y", 1), ("u", 2), ("v", 2))):
        yield f"coefficients_{plane}", _narrowed(blocks.coefficients[index])
        yield f"residual_{plane}", _narrowed(blocks.residual[index])
        # Neighbouring samples are alike, so their differences pack better. These wrap around.
        predicted = _narrowed(blocks.prediction[index]).ravel()
        yield f"prediction_{plane}", np.diff(predicted, prepend=predicted.dtype.type(0))
        # The viewer works out the picture from those two and what the filters change, which is little.
        shown, (x, y) = frame.planes[index], (offset // step for offset in blocks.crop)
        area = np.s_[y : y + shown.shape[0], x : x + shown.shape[1]]
        summed = blocks.prediction[index][area] + blocks.residual[index][area]
        filtering = np.zeros(blocks.prediction[index].shape, np.int16)
        np.subtract(shown, summed.clip(0, (1 << frame.depth) - 1, out=summed), out=filtering[area])
        yield f"filtering_{plane}", _narrowed(filtering)


def _narrowed(samples: Array) -> Array:
    low, high = samples.min(), samples.max()
    types = (np.uint8, np.int8, np.int16, np.int32)
    return samples.astype(next(t for t in types if np.iinfo(t).min <= low and high <= np.iinfo(t).max))


def packed_slice(unit: UnitReport) -> Record:
    """The slice data stays as the parser logged it: the viewer makes rows of one macroblock at a time."""
    packed: Record = {"name": unit.name, "offset": unit.offset, "header": [], "pieces": []}
    for part in unit.trace:
        if isinstance(part, Trace):
            packed |= {"names": part.names, "rbsp": _text(part.rbsp), "pieces": list(_pieces(part))}
        else:
            packed["header"].append([part.bit, part.name, part.bits[:MAX_BITS], part.length, part.value])
    return packed


def _pieces(trace: Trace) -> Iterator[Record]:
    runs: list[Run] = []
    size = 0
    for run in trace.runs():
        runs.append(run)
        size += len(run.entries)
        if size >= PIECE_SIZE:
            yield _piece(runs)
            runs, size = [], 0
    if runs:
        yield _piece(runs)


def _piece(runs: list[Run]) -> Record:
    """The entries are stored by columns: all their first bytes, then all their second, and so on."""
    entries = np.frombuffer(b"".join(run.entries for run in runs), "i4,u2,u2").astype("<i4,<u2,<u2")
    columns = entries.view(np.uint8).reshape(-1, ENTRY.size).T
    return {
        "runs": [[run.macroblock, run.start, len(run.entries) // ENTRY.size] for run in runs],
        "entries": _text(zlib.compress(columns.tobytes(), COMPRESSION)),
    }


def _text(data: bytes) -> str:
    return base64.b64encode(data).decode()

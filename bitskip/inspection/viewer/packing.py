"""Packs a frame's arrays and a slice's syntax as text for the page. frames.js unpacks them."""

from __future__ import annotations

import base64
import json
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.trace import ENTRY, Run, Trace
from bitskip.decoder.codec import UnitReport
from bitskip.inspection.headers import Record
from bitskip.inspection.survey import FrameFacts
from bitskip.picture.blocks import BLOCK_FIELDS
from bitskip.picture.colour import GBR, WEIGHTS
from bitskip.picture.frame import CHROMA_SHIFTS, UNSPECIFIED, Frame

COMPRESSION = 1  # zlib's higher levels take much longer, and gain little
MAX_BITS = 64  # kept of an element of a header
PIECE_SIZE = 1 << 19  # of the entries that a click has to unpack, in bytes
ARRAYS = tuple(name for name in BLOCK_FIELDS if name != "unfiltered")  # which the page works out
MAPS = tuple(name for name in ARRAYS if name not in ("prediction", "residual", "coefficients"))

Array = NDArray[Any]


class SliceStore:
    """Keeps the traced slices of each frame until that is packed."""

    def __init__(self) -> None:
        self._units: defaultdict[int, dict[int, UnitReport]] = defaultdict(dict)  # by frame, then by offset

    def add(self, unit: UnitReport) -> None:
        if unit.frame is not None and unit.trace:
            self._units[unit.frame][unit.offset] = replace(unit, trace=list(unit.trace))

    def take(self, index: int) -> list[UnitReport]:
        return list(self._units.pop(index, {}).values())

    def drop_before(self, index: int) -> None:
        for earlier in [frame for frame in self._units if frame < index]:
            del self._units[earlier]


def packed_frame(frame: Frame, slices: Iterable[UnitReport] = (), compression: int = COMPRESSION) -> bytes:
    """As JSON. All arrays that it has are in one block of bytes, with a list of what lies where."""
    blocks = frame.blocks
    cells = blocks.type if blocks else None
    height, width = frame.y.shape if cells is None else (4 * side for side in cells.shape)
    packer, parts, layout = zlib.compressobj(compression), [], []
    for name, array in _arrays(frame, height, width):
        layout.append([name, "uint8" if array.dtype == bool else array.dtype.name, array.nbytes])
        parts.append(packer.compress(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).data))
    facts = (
        FrameFacts.of(frame).as_record() if frame.coding else {"width": frame.width, "height": frame.height}
    )
    is_gbr = frame.display.matrix == GBR and frame.chroma_format == "4:4:4"
    record = {
        "codedHeight": height,
        "codedWidth": width,
        "crop": blocks.crop if blocks else (0, 0),
        "unitSize": blocks.unit_size if blocks else 16,
        "chromaShift": CHROMA_SHIFTS[frame.chroma_format],
        "depths": frame.depths,
        "fullRange": bool(frame.display.full_range),
        "weights": None if is_gbr else WEIGHTS.get(frame.display.matrix, WEIGHTS[UNSPECIFIED]),
        "layout": layout,
        "syntax": [_packed_slice(unit) for unit in slices],
    }
    samples = base64.b64encode(b"".join([*parts, packer.flush()]))  # too long to go through `json`
    return b"".join([as_json(facts | record).removesuffix(b"}"), b',"samples":"', samples, b'"}'])


def as_json(value: object) -> bytes:
    """Without "<", so that no text can end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c").encode()


def _arrays(frame: Frame, height: int, width: int) -> Iterator[tuple[str, Array]]:
    """Planes have the coded size."""
    blocks = frame.blocks
    for name in MAPS:
        array = getattr(blocks, name, None)
        is_seldom_filled = name in ("abs_modes", "abs_rank")
        if array is not None and (not is_seldom_filled or array.max() >= 0):
            yield name, array
    crop_x, crop_y = blocks.crop if blocks else (0, 0)
    shifts = [(0, 0), *2 * [CHROMA_SHIFTS[frame.chroma_format]]]
    for index, (plane, shown, (across, down)) in enumerate(zip("yuv", frame.planes, shifts, strict=True)):
        x, y = crop_x >> across, crop_y >> down
        area = np.s_[y : y + shown.shape[0], x : x + shown.shape[1]]
        samples = np.zeros((-(-height >> down), -(-width >> across)), np.int16)
        if not (blocks and blocks.prediction and blocks.residual and blocks.coefficients):
            samples[area] = shown
            yield f"picture_{plane}", _as_steps(samples)
            continue
        yield f"coefficients_{plane}", _narrowed(blocks.coefficients[index])
        yield f"residual_{plane}", _narrowed(blocks.residual[index])
        yield f"prediction_{plane}", _as_steps(blocks.prediction[index])
        # The viewer works out the picture from those two and what the filters change, which is little.
        summed = np.add(blocks.prediction[index][area], blocks.residual[index][area], dtype=np.int32)
        samples[area] = shown - summed.clip(0, (1 << frame.depths[index > 0]) - 1)
        yield f"filtering_{plane}", _narrowed(samples)


def _as_steps(samples: Array) -> Array:
    """Neighbouring samples are alike, so their differences pack better. These wrap around."""
    narrow = _narrowed(samples).ravel()
    return np.diff(narrow, prepend=narrow.dtype.type(0))


def _narrowed(samples: Array) -> Array:
    low, high = samples.min(), samples.max()
    types = (np.uint8, np.int8, np.int16, np.int32)
    return samples.astype(next(t for t in types if np.iinfo(t).min <= low and high <= np.iinfo(t).max))


def _packed_slice(unit: UnitReport) -> Record:
    """The slice data stays as the parser logged it: the viewer makes rows of one macroblock at a time."""
    packed: Record = {"name": unit.name, "offset": unit.offset, "header": [], "pieces": []}
    packed["sliceType"] = (unit.header or {}).get("slice_type")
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

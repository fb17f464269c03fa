"""Packs frames for the viewer, and writes its page."""

from __future__ import annotations

import base64
import json
import zlib
from collections import defaultdict
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

import numpy as np

from bitskip.decoder.codec import UnitReport
from bitskip.inspection.printing import format_line
from bitskip.inspection.survey import Record, Survey, leaves
from bitskip.picture.blocks import BlockType
from bitskip.picture.colour import UNSPECIFIED, WEIGHTS
from bitskip.picture.frame import Frame

MAX_FRAMES = 120
MAX_BYTES = 40 << 20  # of packed frames; the page is full once it passes either limit
COMPRESSION = 2  # zlib's higher levels take much longer, and gain little
MAX_BITS = 64  # kept of one element
MAPS = ("type", "partition", "transform_size", "intra_mode", "chroma_mode", "abs_skipped", "qp", "bits")
MOTION = ("vectors", "references")
ARRAYS = (*MAPS, *MOTION, "prediction", "residual", "coefficients")  # what the page needs of the decoder
SCRIPTS = ("frames.js", "overlays.js", "stage.js", "panel.js", "main.js")


class Page:
    """Written as the frames come. Its content is one JSON object that starts with their list."""

    def __init__(self, file: IO[bytes], title: str, survey: Survey) -> None:
        self._file, self._title, self._survey = file, title, survey
        self._syntax: defaultdict[int, list[str]] = defaultdict(list)  # of frames that are not yet shown
        self.count = 0
        self._size = 0
        self._first_left_out: int | None = None  # in decoding order
        survey.trace_readers.append(self._add_slice)
        head, self._tail = _template().split("{{ content }}")
        file.write(head.encode() + b'{"frames": [')

    def add(self, frame: Frame) -> None:
        """The frame that the survey has just noted."""
        facts = self._survey.frames[-1]
        if self.count < MAX_FRAMES and self._size < MAX_BYTES:
            text = _as_json(facts | _packed(frame) | {"syntax": self._syntax.pop(facts["index"], [])})
            self._file.write(b"," * bool(self.count) + text)
            self._size += len(text)
            self.count += 1
        elif not self.overflowed:
            self._survey.trace_readers.remove(self._add_slice)
            self._first_left_out = min([facts["index"], *self._syntax])

    @property
    def overflowed(self) -> bool:
        return self._first_left_out is not None

    def finish(self) -> None:
        survey = self._survey
        rest = {
            "title": self._title,
            "format": format_line(survey.summary()),
            "codec": survey.codec,
            "notice": self._notice(),
            "types": [kind.name.lower() for kind in BlockType],
            "headers": [header | {"values": list(leaves(header["values"]))} for header in survey.headers()],
        }
        self._file.write(b"]," + _as_json(rest).removeprefix(b"{") + self._tail.encode())

    def _notice(self) -> str:
        if self.overflowed:
            return (
                f"The stream is longer than one page can hold: these are {self.count} of its frames. "
                f"For later ones, add --frame {self._first_left_out}- to the command."
            )
        if self._survey.error:
            return f"Decoding stopped at a fault: {self._survey.error}"
        return "" if self._survey.summary()["whole"] else "These are the chosen frames, not the whole stream."

    def _add_slice(self, unit: UnitReport) -> None:
        """A line of JSON for the slice, then one for each run of elements with one macroblock, or none."""
        if unit.frame is None:
            return
        packer = zlib.compressobj(COMPRESSION)
        parts = [packer.compress(_as_json({"name": unit.name, "offset": unit.offset}))]
        for address, elements in groupby(unit.elements, attrgetter("macroblock")):
            rows = [
                (bit, name, bits[:MAX_BITS], length, value) for name, bit, length, bits, value, _ in elements
            ]
            parts.append(packer.compress(b"\n" + _as_json([address, rows])))
        self._syntax[unit.frame].append(_text(b"".join(parts) + packer.flush()))


def _template() -> str:
    def read(name: str) -> str:
        return Path(__file__).with_name(name).read_text("utf-8")

    page = read("page.html").replace("{{ style }}", read("page.css"))
    return page.replace("{{ script }}", "\n".join(map(read, SCRIPTS)))


def _as_json(value: object) -> bytes:
    """Without "<", so that no text can end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c").encode()


def _packed(frame: Frame) -> Record:
    """All arrays in one block of bytes, with a list of what lies where."""
    blocks = frame.blocks
    assert blocks and blocks.prediction and blocks.residual and blocks.coefficients
    arrays = {name: getattr(blocks, name) for name in MAPS + MOTION if getattr(blocks, name) is not None}
    for index, (plane, step) in enumerate((("y", 1), ("u", 2), ("v", 2))):
        # The viewer works out the picture from the others and this, which is small and so packs well.
        shown, (x, y) = frame.planes[index], (offset // step for offset in blocks.crop)
        area = np.s_[y : y + shown.shape[0], x : x + shown.shape[1]]
        summed = np.clip(blocks.prediction[index] + blocks.residual[index], 0, (1 << frame.depth) - 1)
        filtering = np.zeros_like(summed)
        filtering[area] = shown - summed[area]
        planes = {"filtering": filtering, "prediction": blocks.prediction[index]}
        planes |= {"residual": blocks.residual[index], "coefficients": blocks.coefficients[index]}
        arrays |= {f"{name}_{plane}": _narrowed(samples) for name, samples in planes.items()}
        # Neighbouring samples are alike, so their differences pack better. These wrap around.
        predicted = arrays[f"prediction_{plane}"].ravel()
        arrays[f"prediction_{plane}"] = np.diff(predicted, prepend=predicted.dtype.type(0))
    arrays = {name: array.view(np.uint8) if array.dtype == bool else array for name, array in arrays.items()}
    data = b"".join(array.astype(array.dtype.newbyteorder("<")).tobytes() for array in arrays.values())
    return {
        "codedHeight": blocks.prediction[0].shape[0],
        "codedWidth": blocks.prediction[0].shape[1],
        "crop": blocks.crop,
        "unitSize": blocks.unit_size,
        "depth": frame.depth,
        "fullRange": bool(frame.display.full_range),
        "weights": WEIGHTS.get(frame.display.matrix, WEIGHTS[UNSPECIFIED]),
        "layout": [[name, array.dtype.name, array.nbytes] for name, array in arrays.items()],
        "samples": _text(zlib.compress(data, COMPRESSION)),
    }


def _narrowed(samples: Any) -> Any:
    low, high = samples.min(), samples.max()
    types = (np.uint8, np.int8, np.int16, np.int32)
    return samples.astype(next(t for t in types if np.iinfo(t).min <= low and high <= np.iinfo(t).max))


def _text(data: bytes) -> str:
    return base64.b64encode(data).decode()

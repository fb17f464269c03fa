"""Block data as an .npz file, written a frame at a time."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable
from typing import IO, Any

import numpy as np

from bitskip.picture.frame import Frame

VERSION = 1


class ArrayFile:
    """Each frame has arrays of its own, such as "7/vectors", so that reading one does not load them all."""

    def __init__(self, file: IO[bytes], names: Iterable[str]) -> None:
        self._archive = zipfile.ZipFile(file, "w")
        self._names = ["crop", "unit_size", *dict.fromkeys(names)]
        self._kinds: dict[int, str] = {}

    def add(self, frame: Frame) -> None:
        assert frame.coding
        index = frame.coding.index
        self._kinds[index] = frame.coding.kind
        self._write(f"{index}/size", (frame.width, frame.height))
        for name in self._names:
            value = getattr(frame.blocks, name)
            if isinstance(value, tuple) and len(value) == 3:
                for plane, samples in zip("yuv", value, strict=True):
                    self._write(f"{index}/{name}_{plane}", samples)
            elif value is not None:
                self._write(f"{index}/{name}", value)

    def finish(self) -> None:
        self._write("version", VERSION)
        self._write("frames", np.array(list(self._kinds), np.int64))
        self._write("kinds", np.array(list(self._kinds.values()), "U1"))
        self.close()

    def close(self) -> None:
        self._archive.close()

    def _write(self, name: str, value: Any) -> None:
        content = io.BytesIO()
        np.save(content, value, allow_pickle=False)
        # An entry made here has a fixed date, so the same stream gives the same file.
        self._archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getbuffer(), zipfile.ZIP_DEFLATED, 1)

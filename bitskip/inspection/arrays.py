"""Block data as an .npz file, written a frame at a time."""

from __future__ import annotations

import zipfile
from collections.abc import Iterable
from typing import IO, Any

import numpy as np

from bitskip.inspection.survey import FrameFacts
from bitskip.picture.frame import Frame

VERSION = 1


class ArrayFile:
    """Each frame has arrays of its own, such as "7/vectors", so that reading one does not load them all."""

    def __init__(self, file: IO[bytes], arrays: Iterable[str]) -> None:
        self.arrays: Iterable[str] = list(dict.fromkeys(arrays))
        self._archive = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self._frames: list[tuple[FrameFacts, tuple[int, int], int]] = []  # with the crop and the unit size

    def add(self, frame: Frame, facts: FrameFacts) -> None:
        assert frame.blocks
        self._frames.append((facts, frame.blocks.crop, frame.blocks.unit_size))
        for name in self.arrays:
            value = getattr(frame.blocks, name)
            if isinstance(value, tuple):
                for plane, samples in zip("yuv", value, strict=True):
                    self._write(f"{facts.index}/{name}_{plane}", samples)
            else:
                self._write(f"{facts.index}/{name}", value)

    def finish(self) -> None:
        frames, crops, unit_sizes = zip(*sorted(self._frames, key=lambda row: row[0].position), strict=True)
        self._write("version", VERSION)
        self._write("frames", [facts.index for facts in frames])
        self._write("kinds", [facts.kind for facts in frames])
        self._write("sizes", [(facts.width, facts.height) for facts in frames])
        self._write("crops", crops)
        self._write("unit_sizes", unit_sizes)
        self.close()

    def close(self) -> None:
        self._archive.close()

    def _write(self, name: str, value: Any) -> None:
        # An entry opened by name has a fixed date, so the same stream gives the same file.
        with self._archive.open(f"{name}.npy", "w") as entry:
            np.save(entry, value, allow_pickle=False)

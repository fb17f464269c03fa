"""The files that a user's code reads during a run: its modules, wherever they lie, and its data."""

from __future__ import annotations

import os
import sys
import sysconfig
import time
from pathlib import Path
from typing import Any

from bitskip.studies.store import code_folders, digest_or_none

CHANGED = "changed during the run"  # in place of a digest, so that the run is made again


class Inputs:
    """Watches from now until the process ends, as Python's audit hooks cannot be removed."""

    def __init__(self) -> None:
        self._start = time.time_ns()
        self._modules_before = set(sys.modules)
        self._read: set[str] = set()
        self._written: set[str] = set()
        sys.dont_write_bytecode = True  # it would hide an edit made within the same second
        sys.addaudithook(self._hear)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | bytes | os.PathLike):
            is_written = arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (self._written if is_written else self._read).add(os.path.abspath(os.fsdecode(arguments[0])))

    def digests(self, clip: Path) -> dict[str, str | None]:
        """By path. Python, Bitskip and the clip are accounted for elsewhere."""
        modules = (module for name, module in list(sys.modules.items()) if name not in self._modules_before)
        files = {getattr(module, "__dict__", {}).get("__file__") for module in modules}
        paths = (self._read | {file for file in files if isinstance(file, str)}) - self._written - {str(clip)}
        return {
            path: CHANGED if os.stat(path).st_ctime_ns > self._start else digest_or_none(path)
            for path in sorted(paths)
            if os.path.isfile(path) and not _is_known(path)
        }


def _is_known(path: str) -> bool:
    if path.startswith(sysconfig.get_path("stdlib") + os.sep) and "-packages" not in path:
        return True
    ours = (f"{folder}{os.sep}" for folder in code_folders())
    return path.endswith(".pyc") or path.startswith(("/proc/", "/sys/", *ours))

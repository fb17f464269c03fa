"""Keeps finished runs under a digest of all that could change them, so that none is made twice."""

from __future__ import annotations

import functools
import hashlib
import json
from collections.abc import Iterable
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from bitskip.media.output import output_file
from bitskip.picture import cpu

VERSION = 1
CODE_FOLDERS = (
    "picture",
    "bitstream",
    "reconstruction",
    "media",
    "decoder",
    "encoder",
    "conformance",
    "studies",
)


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._build = build_version()

    def get(self, identity: object) -> dict[str, Any] | None:
        """What was kept, unless a file that the run read has changed. A damaged file counts as nothing."""
        try:
            entry = json.loads(self._path(identity).read_bytes())
            run = entry["run"]
            if entry["digest"] != _digest(run):
                return None
            return run if all(digest_or_none(path) == was for path, was in run["inputs"].items()) else None
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def put(self, identity: object, run: dict[str, Any]) -> None:
        with output_file(self._path(identity)) as file:
            file.write(json.dumps({"version": VERSION, "digest": _digest(run), "run": run}).encode())

    def _path(self, identity: object) -> Path:
        return self._folder / f"{_digest([VERSION, self._build, identity])}.json"


def source_version() -> str:
    """A digest of Bitskip's source, which is the same on every machine that has this source."""
    return digest_of_files(_code_files((".py",)))


def build_version() -> str:
    """An edit acts only once it is compiled, so the source alone does not say what would run."""
    return _digest([digest_of_files(_code_files(tuple(EXTENSION_SUFFIXES))), cpu.in_use()])


def digest_of_files(paths: Iterable[Path]) -> str:
    states = ((path, path.stat()) for path in paths)
    return _digest([_file_digest(path, state.st_size, state.st_ctime_ns) for path, state in states])


def digest_or_none(path: str) -> str | None:
    try:
        return digest_of_files([Path(path)])
    except OSError:
        return None


@functools.lru_cache(maxsize=4096)
def _file_digest(path: Path, size: int, changed: int) -> str:
    """The size and the time make the cache forget a file that has changed."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_folders() -> list[Path]:
    return [Path(import_module(f"bitskip.{name}").__path__[0]) for name in CODE_FOLDERS]


def _code_files(suffixes: tuple[str, ...]) -> list[Path]:
    paths = (path for folder in code_folders() for path in sorted(folder.rglob("*")))
    return [path for path in paths if path.name.endswith(suffixes)]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]

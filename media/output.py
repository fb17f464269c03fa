"""Output files that appear whole or not at all, and never at the cost of an input."""

from __future__ import annotations

import errno
import io
import itertools
import os
import select
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeAlias, cast

from bitskip.media import series
from bitskip.picture.errors import MediaError, OptionError

Destination: TypeAlias = "str | os.PathLike[str] | IO[bytes]"


class _WholeWrites:
    """An unbuffered file, a socket or a caller's own object may take only part of what it is given."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def write(self, data: bytes | memoryview) -> int:
        rest = data
        while len(rest):
            taken = self._file.write(rest)
            if taken is None and isinstance(self._file, io.RawIOBase):  # it does not block, and is full
                select.select([], [self._file], [])
            elif not isinstance(taken, int):  # an object that does not count takes all
                break
            elif taken <= 0:
                raise OSError(errno.EIO, "it takes no more bytes")
            else:
                rest = memoryview(rest)[taken:]
        return len(data)

    def flush(self) -> None:
        if hasattr(self._file, "flush"):
            self._file.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


@contextmanager
def output_file(destination: Destination) -> Iterator[IO[bytes]]:
    """A binary file that takes the path's place only if the block succeeds.

    A device, a pipe, an open file or "-" (standard output) is written directly.
    """
    if not isinstance(destination, str | os.PathLike):
        if not hasattr(destination, "write") or hasattr(destination, "encoding"):
            raise OptionError(f"expected a path or a binary file, not {type(destination).__name__}")
        yield cast("IO[bytes]", _WholeWrites(destination))
        return
    path = os.fspath(destination)
    if not path or "\0" in path:
        raise OptionError(f"{path!r} cannot be the name of a file")
    with write_errors(path):
        if is_standard_output(path):
            standard = sys.__stdout__ or sys.stdout  # a command may have sent `print` elsewhere
            if standard.isatty():
                raise OptionError("standard output is a terminal; pipe it, or name a file")
            with open(standard.fileno(), "wb", closefd=False) as file:
                yield file
        elif is_special(path):
            with open(path, "wb") as file:
                yield file
        else:
            with _replacing(path) as file:
                yield file


@contextmanager
def write_errors(name: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "to standard output" if name == "-" else name
        raise MediaError(f"cannot write {name}: {error.strerror or error}") from error


def keep_partial(file: IO[bytes], destination: Destination) -> str | None:
    """Saves an unfinished output file under a new name that says so, and returns that name."""
    if not isinstance(destination, str | os.PathLike) or is_special(destination):
        return None
    file.flush()
    stem, suffix = os.path.splitext(
        os.path.realpath(destination) if os.path.islink(destination) else destination
    )
    names = (f"{stem}.partial{number if number > 1 else ''}{suffix}" for number in itertools.count(1))
    name = next(name for name in names if not os.path.lexists(name))
    os.rename(file.name, name)
    return name


def refuse_overwrite(inputs: Iterable[object], outputs: Iterable[object]) -> None:
    """Each is a path, a series, "-", an open file or None. Links and redirections are seen through."""
    taken = {_identity(source, 0): "the input" for given in inputs for source in _files(given)}
    for output in (output for given in outputs for output in _files(given)):
        identity = _identity(output, 1)
        if identity and identity in taken:
            name = "standard output" if output == "-" else output
            raise OptionError(f"{name} is also {taken[identity]}; choose another file for the output")
        taken[identity] = "another output"


def _files(place: object) -> list[object]:
    if isinstance(place, str | os.PathLike) and series.is_pattern(place):
        return [place, *series.named_by(place)]
    return [place, *getattr(place, "images", ())]


def is_rewritable(destination: Destination) -> bool:
    """Whether nobody is waiting for its first bytes."""
    if isinstance(destination, str | os.PathLike):
        return not is_special(destination)
    return hasattr(destination, "seekable") and destination.seekable()


def is_standard_output(path: str | os.PathLike[str] | None) -> bool:
    return path is not None and os.fspath(path) in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def is_special(path: str | os.PathLike[str]) -> bool:
    """Whether it is something that exists to be written to, and must not be replaced."""
    if is_standard_output(path) or os.fspath(path).startswith(("/dev/fd/", "/dev/stderr")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    target = os.path.realpath(path)  # a link stays, and what it points to is replaced
    if os.path.isdir(target) or path.endswith(os.sep):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    exists = os.path.exists(target)
    if exists and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = os.path.join(os.path.dirname(target), f".bitskip-{os.urandom(6).hex()}.unfinished")
    try:
        with open(temporary, "xb") as file:
            if exists:
                with suppress(OSError):  # not every file system has modes
                    os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield file
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _identity(place: object, descriptor: int) -> object:
    """Equal for two names of one file; None for what cannot be harmed, such as /dev/null."""
    if descriptor == 1 and isinstance(place, str) and is_standard_output(place):
        return _file_identity(1) or "standard output"
    if isinstance(place, str) and place == "-":
        return _file_identity(descriptor)
    if isinstance(place, str | os.PathLike):
        return _file_identity(place) if os.path.exists(place) else os.path.realpath(place)
    try:
        return _file_identity(place.fileno()) if hasattr(place, "fileno") else None
    except (OSError, ValueError):
        return None


def _file_identity(file: int | str | os.PathLike[str]) -> tuple[int, int] | None:
    with suppress(OSError):
        status = os.stat(file)
        if stat.S_ISREG(status.st_mode) or stat.S_ISBLK(status.st_mode):
            return status.st_dev, status.st_ino
    return None

"""Bytes from a path, a buffer or an open file, with look-ahead that works on pipes too."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias, TypeGuard

from bitskip.picture.errors import MediaError, OptionError

Source: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]"


class Input:
    """Offsets count from where the source stood when it was given. Only a file opened here is closed."""

    def __init__(self, source: Source) -> None:
        self._owned = isinstance(source, str | os.PathLike)
        self._file: Any = _open(source)
        self._ahead = bytearray()
        self._taken: list[bytes] | None = None  # what has been read on trial
        name = getattr(self._file, "name", None)
        self.name = name if isinstance(name, str) else "the input"
        self.size: int | None = None  # known unless it is a pipe
        if hasattr(self._file, "seekable") and self._file.seekable():
            self._start = self._file.tell()
            self.size = self._file.seek(0, os.SEEK_END) - self._start or None  # a device says 0
            self._file.seek(self._start)

    def peek(self, count: int) -> bytes:
        """The next bytes, left unread. Fewer only at the end."""
        while len(self._ahead) < count and (more := self._fetch(count - len(self._ahead))):
            self._ahead += more
        return bytes(self._ahead[:count])

    def read(self, count: int) -> bytes:
        """Up to `count` bytes, as many as have arrived. Empty only at the end."""
        data = bytes(self._ahead[:count]) or self._fetch(count)
        del self._ahead[:count]
        if self._taken is not None:
            self._taken.append(data)
        return data

    def read_at(self, offset: int, count: int) -> bytes:
        """From a file that is no pipe. It stays where it was."""
        if self._owned:  # in one call, which leaves the position alone
            return self._checked(lambda size: os.pread(self._file.fileno(), size, offset), count)
        position, parts = self._file.tell(), []
        self._file.seek(self._start + offset)
        while count and (part := self._fetch(count)):
            parts.append(part)
            count -= len(part)
        self._file.seek(position)
        return b"".join(parts)

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """If the block fails, the input is at its start again, even a pipe."""
        self._taken = []
        try:
            yield
        except BaseException:
            if not self.rewound():
                self._ahead[:0] = b"".join(self._taken)
            raise
        finally:
            self._taken = None

    def read_line(self, limit: int) -> bytes:
        """Up to and with the next line feed, which is missing at the end or when `limit` is reached."""
        count = 6  # "FRAME\n": any more would have to be copied out of the look-ahead again
        while b"\n" not in (ahead := self.peek(count)) and len(ahead) == count < limit:
            count = min(4 * count, limit)
        return self.read(ahead.find(b"\n") + 1 or len(ahead))

    def fill(self, buffer: memoryview) -> int:
        """Reads straight into a buffer and says how many bytes came. Fewer only at the end."""
        filled = 0
        while filled < len(buffer):
            if self._ahead or not hasattr(self._file, "readinto"):
                data = self.read(len(buffer) - filled)
                count = len(data)
                buffer[filled : filled + count] = data
            else:
                count = self._checked(self._file.readinto, buffer[filled:])
            if not count:
                break
            filled += count
        return filled

    def tell(self) -> int:
        return self._file.tell() - self._start - len(self._ahead)

    @property
    def can_rewind(self) -> bool:
        return self.size is not None and not self._start

    def identity(self) -> tuple[int | None, int | None]:
        """It changes when the file does."""
        try:
            return self.size, os.fstat(self.fileno()).st_mtime_ns
        except (OSError, ValueError):
            return self.size, None

    def rewound(self) -> IO[bytes] | None:
        """The file itself, at its start, for a reader that seeks. None if it cannot be read that way."""
        if not self.can_rewind:
            return None
        self._ahead.clear()
        self._file.seek(0)
        return self._file

    def fileno(self) -> int:
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return self._file.fileno()

    def close(self) -> None:
        if self._owned:
            self._file.close()

    def _fetch(self, count: int) -> bytes:
        data = self._checked(getattr(self._file, "read1", self._file.read), count)
        if isinstance(data, str):
            raise OptionError(f"{self.name} is open as text; open it in binary mode")
        return data or b""

    def _checked(self, read: Any, argument: int | memoryview) -> Any:
        try:
            return read(argument)
        except OSError as error:
            raise MediaError(f"cannot read {self.name}: {error.strerror or error}") from error


def is_source(value: object) -> TypeGuard[Source]:
    return isinstance(value, str | os.PathLike | bytes | bytearray | memoryview) or hasattr(value, "read")


def _open(source: Source) -> IO[bytes]:
    if isinstance(source, str | os.PathLike):
        try:
            return open(os.fspath(source), "rb", buffering=0)
        except (OSError, ValueError) as error:
            raise MediaError(f"cannot read {source}: {getattr(error, 'strerror', error)}") from error
    if isinstance(source, bytes | bytearray | memoryview):
        return io.BytesIO(source)
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise OptionError(f"expected a path, bytes or a binary file, not {type(source).__name__}")
    return source

"""What commands print. Results go to standard output; messages and progress go to standard error."""

from __future__ import annotations

import io
import os
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout, suppress
from typing import IO, TYPE_CHECKING, Any

from bitskip.picture.errors import BitskipWarning, MediaError

if TYPE_CHECKING:
    from bitskip.media.stream import Stream

JSON_VERSION = 1
_is_quiet = False


def set_quiet(is_quiet: bool) -> None:
    """No notices, no progress bar and no summary."""
    global _is_quiet
    _is_quiet = is_quiet


def take_over() -> None:
    """Sets the process up for a command: plain notices, any file name printable, clean-up on a kill."""
    set_quiet(False)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    show_others, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, BitskipWarning):
            show_others(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            note(str(message))

    warnings.showwarning = show
    warnings.simplefilter("always", BitskipWarning)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def drop_unwritable_output() -> None:
    """Or Python would try it again at exit, and print a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def printable(text: str) -> str:
    """One line, in which a file name cannot act on the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr)


def note(text: str) -> None:
    if not _is_quiet:
        say(f"bitskip: note: {printable(text)}")


def complain(text: str) -> None:
    say(f"bitskip: error: {printable(text)}")


def print_json(result: dict[str, Any], file: IO[str] | None = None) -> None:
    import json

    print(json.dumps({"version": JSON_VERSION} | result, indent=2, allow_nan=False), file=file)


def results_file(*outputs: str | None) -> IO[str]:
    """Standard output, unless video goes there."""
    from bitskip.media.output import is_standard_output

    return sys.stderr if any(map(is_standard_output, outputs)) else sys.stdout


def report(summary: object, *outputs: str | None) -> None:
    if not _is_quiet:
        print(summary, file=results_file(*outputs))


def guarded_output(is_json: bool, *outputs: str | None) -> AbstractContextManager[object]:
    """While standard output carries video or JSON, what a user's code prints goes to standard error."""
    return redirect_stdout(sys.stderr) if is_json or results_file(*outputs) is sys.stderr else nullcontext()


def source(path: str) -> str | IO[bytes]:
    """A path as it is, or standard input for "-"."""
    if path != "-":
        return path
    if sys.stdin is None or sys.stdin.isatty():
        raise MediaError("nothing is piped to standard input")
    return sys.stdin.buffer


class Speed:
    """Is called once for each frame, and says how many there have been in a second."""

    def __init__(self) -> None:
        self._count, self._start = 0, time.perf_counter()

    def __call__(self) -> str:
        self._count += 1
        return f"{self._count / (time.perf_counter() - self._start):,.1f} frames/s"


@contextmanager
def progress(label: str, total: int | None, status: Callable[[], str] = str) -> Iterator[Callable[..., None]]:
    """A bar, on a terminal only. Gives a function that moves it on by one step, or by the number given.

    Each time, `status` gives the words beside it.
    """
    if _is_quiet or not sys.stderr.isatty():
        yield lambda steps=1: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(text_format_no_percentage=""),
        bars.TextColumn("{task.fields[status]}", markup=False),
        bars.TimeElapsedColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=total, status="")
        yield lambda steps=1: bar.update(task, advance=steps, status=status())


@contextmanager
def stream_progress(label: str, stream: Stream) -> Iterator[Callable[[], None]]:
    """Gives a function that moves the bar to where a `Stream` has been read."""
    with progress(label, stream.size, Speed()) as advance:
        shown = 0

        def catch_up() -> None:
            nonlocal shown
            advance(stream.position - shown)
            shown = stream.position

        yield catch_up

"""One round trip that can be sent to a worker, saved and loaded."""

from __future__ import annotations

import itertools
import json
import tempfile
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from bitskip.conformance.fuzzing.coverage import Coverage
from bitskip.conformance.fuzzing.decisions import DECISIONS
from bitskip.conformance.fuzzing.round_trip import encoded, judge, stream_of
from bitskip.conformance.words import counted
from bitskip.conformance.workers import one_line
from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.media.clip import read
from bitskip.media.output import write_errors
from bitskip.media.planar import shape_of
from bitskip.media.writers import frame_writer
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import Frame

VERSION = 1
CLIP, OPTIONS = "clip.y4m", "options.json"

# Gives the options that the user fixed. It is called for each case, so that their functions start afresh.
Fixed = Callable[[], dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Case:
    clip: list[Frame]
    drawn: dict[str, Any]  # options

    def __str__(self) -> str:
        drawn = ", ".join(f"{name}={value!r}" for name, value in self.drawn.items())
        return f"{counted(len(self.clip), 'frame')} of {shape_of(self.clip[0])}; {drawn}"


@dataclass(frozen=True)
class Failure:
    case: Case
    reason: str
    stream: bytes = b""  # none if the encoder did not finish
    suffix: str = ""  # of the stream's file


def _encoded(case: Case, fixed: Fixed) -> tuple[Options, list[Packet]]:
    if "passes" not in case.drawn:
        options = with_changes(None, case.drawn | fixed())
        return options, encoded(case.clip, options)
    with tempfile.TemporaryDirectory() as folder:
        for number in (1, 2):
            options = with_changes(
                None, case.drawn | fixed() | {"passes": number, "stats": f"{folder}/stats"}
            )
            packets = encoded(case.clip, options)
    return options, packets


def attempt(case: Case, fixed: Fixed) -> Coverage | Failure:
    stream, suffix = b"", ""
    try:
        options, packets = _encoded(case, fixed)
        stream = stream_of(packets)
        suffix = ".abs" if options.abs or options.tool else ".265" if options.codec == "hevc" else ".264"
        return Coverage.of(judge(packets, len(case.clip), options.threads, options.tool))
    except (Exception, SystemExit) as error:
        reason = one_line(error) if stream else f"the encoder stopped: {one_line(error)}"
        return Failure(case, reason, stream, suffix)


def save(failure: Failure, wanted: Path, flags: list[str]) -> Path:
    """Into a new folder, which gets a number if the wanted name is taken. `flags` are kept for the reader."""
    names = (Path(f"{wanted}-{number}") if number > 1 else wanted for number in itertools.count(1))
    folder = next(name for name in names if not name.exists())
    drawn = {
        name: {"decision": type(value).__name__, **asdict(value)} if callable(value) else value
        for name, value in failure.case.drawn.items()
    }
    record = {"version": VERSION, "reason": failure.reason, "flags": flags, "drawn": drawn}
    with write_errors(folder):
        folder.mkdir(parents=True)
        (folder / OPTIONS).write_text(json.dumps(record, indent=1) + "\n")
        if failure.stream:
            (folder / f"stream{failure.suffix}").write_bytes(failure.stream)
    with frame_writer(folder / CLIP) as writer:
        for frame in failure.case.clip:
            writer.write(frame)
    return folder


def load(folder: Path) -> Case:
    """Loads no code: the user's own functions come from the command line again."""
    path = folder / OPTIONS
    try:
        record = json.loads(path.read_bytes())
        if record["version"] != VERSION:
            raise MediaError(f"{path} has version {record['version']}; this Bitskip reads {VERSION}")
        drawn = {name: _loaded(value) for name, value in record["drawn"].items()}
    except OSError as error:
        raise MediaError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise MediaError(f"{path} is not a failure that bitskip fuzz saved") from None
    if not (clip := list(read(folder / CLIP))):
        raise MediaError(f"{folder / CLIP} has no pictures")
    return Case(clip, drawn)


def _loaded(value: Any) -> Any:
    if isinstance(value, dict) and "decision" in value:
        return DECISIONS[value.pop("decision")](**value)
    return value

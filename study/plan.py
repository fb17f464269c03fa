"""Reads a study's plan. Every error names the key at fault."""

from __future__ import annotations

import glob
import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bitskip.picture.errors import OptionError
from bitskip.studies.keys import PLAN_KEYS, as_list, blame, distinct, known_keys, one_of, typed
from bitskip.studies.paper import read_paper
from bitskip.studies.variants import Sweep, read_variants, sweep_of

VERSION = 1
BUILT_IN = Path(__file__).with_name("plans")
DEFAULT_QPS = [28, 32, 36, 40]

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Plan:
    title: str
    clips: dict[str, Path]  # by name
    sweep: Sweep
    frames: int | None
    anchors: list[str]
    against: dict[str, list[str]]  # by variant: the anchors that it is compared with
    variants: dict[str, dict[str, Any]]  # each with all its options
    sweeps: dict[str, Sweep]  # by variant: its own, or the plan's
    paper: dict[str, Any] | None

    @property
    def places(self) -> list[tuple[str, str, dict[str, float]]]:
        """Each run's clip, variant, and QP or CRF.

        Variants change fastest, so that a machine whose speed drifts treats them all alike.
        """
        return [
            (clip, name, {sweep.option: sweep.values[step]})
            for clip in self.clips
            for step in range(max(len(sweep.values) for sweep in self.sweeps.values()))
            for name, sweep in self.sweeps.items()
            if step < len(sweep.values)
        ]


def built_in_names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


def load_plan(
    source: PathLike | Mapping[str, Any],
    clips: Sequence[PathLike] = (),
    frames: int | None = None,
) -> Plan:
    """From a file, a built-in plan's name or a mapping. `clips` and `frames` replace the plan's own."""
    if isinstance(source, Mapping):
        return _plan(source, Path(), "Study", clips, frames)
    if not isinstance(source, str | os.PathLike):
        raise OptionError(f"a plan is a path, a built-in plan's name or a dict, not {type(source).__name__}")
    path = BUILT_IN / f"{source}.toml" if source in built_in_names() else Path(source)
    with blame(os.fspath(source)):
        return _plan(_read_toml(path), path.parent, path.stem, clips, frames)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return tomllib.loads(data.decode(encoding))
    except OSError as error:
        raise OptionError(f"{error.strerror}; the built-in plans are {', '.join(built_in_names())}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise OptionError(f"line {line} is not UTF-8; a plan is a TOML file, saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise OptionError(f"bad TOML: {error}") from None


def _plan(
    table: Mapping[str, Any], folder: Path, title: str, clips: Sequence[PathLike], frames: int | None
) -> Plan:
    if typed("version", table.get("version", VERSION), int) != VERSION:
        raise OptionError(f"version: this Bitskip reads plans of version {VERSION}, not {table['version']}")
    known_keys("", table, PLAN_KEYS)
    if "qps" in table and "crfs" in table:
        raise OptionError("crfs: give qps or crfs, not both; a variant can have a sweep of its own")
    option = "crf" if "crfs" in table else "qp"
    sweep = sweep_of(f"{option}s", option, table.get(f"{option}s", DEFAULT_QPS))
    frames = table.get("frames") if frames is None else frames
    if frames is not None and typed("frames", frames, int) < 1:
        raise OptionError(f"frames: must be 1 or more, not {frames}")
    variants, sweeps = read_variants(table, folder, sweep)
    anchors = distinct("anchor", as_list(table.get("anchor", next(iter(variants)))), str)
    for name in anchors:
        one_of("anchor", name, variants)
    against = {name: _against(name, table["variants"][name], anchors) for name in variants}
    paths = [Path(clip) for clip in clips] or _listed_clips(table, folder)
    return Plan(
        title=typed("title", table.get("title", title), str),
        clips=_named(paths),
        sweep=sweep,
        frames=frames,
        anchors=anchors,
        against=against,
        variants=variants,
        sweeps=sweeps,
        paper=read_paper(table["paper"], against, sweeps) if "paper" in table else None,
    )


def _against(name: str, table: Mapping[str, Any], anchors: list[str]) -> list[str]:
    key, others = f"variants.{name}.against", [anchor for anchor in anchors if anchor != name]
    chosen = [typed(key, anchor, str) for anchor in typed(key, as_list(table.get("against", others)), list)]
    for anchor in chosen:
        one_of(key, anchor, others)
    return chosen


def _listed_clips(table: Mapping[str, Any], folder: Path) -> list[Path]:
    if "clips" not in table:
        raise OptionError("clips: there are none; name them after the plan, or in its key clips")
    paths = []
    for name in map(os.path.expanduser, distinct("clips", as_list(table["clips"]), str)):
        matches = [] if (folder / name).exists() else sorted(glob.glob(name, root_dir=folder))
        paths += [folder / match for match in matches or [name]]
    return paths


def _named(paths: list[Path]) -> dict[str, Path]:
    """A clip goes by its file's stem, or by its path where stems are alike."""
    for path in paths:
        if not path.is_file():
            raise OptionError(f"clips: there is no file {path}")
    paths = list({path.resolve(): path for path in paths}.values())
    stems = [path.stem for path in paths]
    names = [path.stem if stems.count(path.stem) == 1 else str(path) for path in paths]
    return {
        os.fsencode(name).decode(errors="replace"): path.absolute()
        for name, path in zip(names, paths, strict=True)
    }

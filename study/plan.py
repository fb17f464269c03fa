"""Reads a study's plan. Every error names the key at fault."""

from __future__ import annotations

import difflib
import glob
import os
import sys
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from bitskip.encoder.functions import load_functions
from bitskip.encoder.options import Options, with_changes
from bitskip.picture.errors import OptionError
from bitskip.studies.compare import is_measure
from bitskip.studies.run import FUNCTION_OPTIONS

VERSION = 1
BUILT_IN = Path(__file__).with_name("plans")
DEFAULT_QPS = [28, 32, 36, 40]
KEYS = ("version", "title", "clips", "qps", "frames", "anchor", "options", "variants", "paper")
FIGURE_KEYS = ("variant", "anchor", "measure", "reported")
SET_BY_STUDY = {
    "qp": "list the QPs in the key qps",
    "bitrate": "a study runs at fixed QPs",
    "threads": "each run is timed on one thread",
}
KINDS = {str: "text", int: "a whole number", list: "a list", Mapping: "a table"}

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Plan:
    title: str
    clips: dict[str, Path]  # by name
    qps: list[int]
    frames: int | None
    anchors: list[str]
    variants: dict[str, dict[str, Any]]  # each with all its options; functions are "/absolute/file.py:name"
    paper: dict[str, Any] | None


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
    with _blame(os.fspath(source)):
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
    if _typed("version", table.get("version", VERSION), int) != VERSION:
        raise OptionError(f"version: this Bitskip reads plans of version {VERSION}, not {table['version']}")
    _known_keys("", table, KEYS)
    qps = sorted(_distinct("qps", table.get("qps", DEFAULT_QPS), int))
    if len(qps) < 2:
        raise OptionError("qps: a curve needs two QPs or more")
    frames = table.get("frames") if frames is None else frames
    if frames is not None and _typed("frames", frames, int) < 1:
        raise OptionError(f"frames: must be 1 or more, not {frames}")
    variants = _variants(table, folder, qps)
    anchors = _distinct("anchor", _as_list(table.get("anchor", next(iter(variants)))), str)
    for name in anchors:
        _one_of("anchor", name, variants)
    paths = [Path(clip) for clip in clips] or _listed_clips(table, folder)
    return Plan(
        title=_typed("title", table.get("title", title), str),
        clips=_named(paths),
        qps=qps,
        frames=frames,
        anchors=anchors,
        variants=variants,
        paper=_paper(table["paper"], variants, anchors) if "paper" in table else None,
    )


def _variants(table: Mapping[str, Any], folder: Path, qps: list[int]) -> dict[str, dict[str, Any]]:
    common = _options("options", table.get("options", {}), folder)
    variants = {}
    for name, own in _typed("variants", table.get("variants", {}), Mapping).items():
        key = f"variants.{_typed('variants', name, str)}"
        variants[name] = common | _options(key, own, folder)
        stand_ins = dict.fromkeys(variants[name].keys() & FUNCTION_OPTIONS, print)  # they have been checked
        try:
            options = with_changes(None, variants[name] | stand_ins)
        except OptionError as error:
            # The message starts with the option's name, which may stand in either table.
            option = str(error).split()[0]
            raise OptionError(f"{'options' if option in common.keys() - own else key}: {error}") from None
        with _blame("qps"):
            for qp in qps:
                Options(codec=options.codec, profile=options.profile, qp=qp)
    if len(variants) < 2:
        raise OptionError("variants: a study needs two or more, each a table such as [variants.standard]")
    return variants


def _options(key: str, table: Any, folder: Path) -> dict[str, Any]:
    options = dict(_typed(key, table, Mapping))
    for name in options.keys() & KEYS:
        raise OptionError(f"{key}.{name}: {name} is a key of the plan, so it goes above the first [table]")
    for name in SET_BY_STUDY.keys() & options.keys():
        raise OptionError(f"{key}.{name}: {SET_BY_STUDY[name]}")
    _known_keys(
        f"{key}.", options, [field.name for field in fields(Options) if field.name not in SET_BY_STUDY]
    )
    for name in options.keys() & FUNCTION_OPTIONS:
        if not isinstance(options[name], str) or ":" not in options[name]:
            raise OptionError(f'{key}.{name}: must be "file.py:name", not {options[name]!r}')
        options[name] = os.path.abspath(folder / os.path.expanduser(options[name]))
        with _blame(f"{key}.{name}"), redirect_stdout(sys.stderr):
            load_functions({name: options[name]})
    return options


def _listed_clips(table: Mapping[str, Any], folder: Path) -> list[Path]:
    if "clips" not in table:
        raise OptionError("clips: there are none; name them after the plan, or in its key clips")
    paths = []
    for name in map(os.path.expanduser, _distinct("clips", _as_list(table["clips"]), str)):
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


def _paper(table: Any, variants: Collection[str], anchors: list[str]) -> dict[str, Any]:
    _known_keys("paper.", _typed("paper", table, Mapping), ("source", "note", "figures"))
    figures = []
    for index, entry in enumerate(_typed("paper.figures", table.get("figures", []), list)):
        key = f"paper.figures[{index}]"
        _known_keys(f"{key}.", _typed(key, entry, Mapping), FIGURE_KEYS)
        given = {"anchor": anchors[0], **entry}
        figure = {name: _typed(f"{key}.{name}", given.get(name), str) for name in FIGURE_KEYS}
        _one_of(f"{key}.anchor", figure["anchor"], anchors)
        _one_of(f"{key}.variant", figure["variant"], [name for name in variants if name != figure["anchor"]])
        if not is_measure(figure["measure"]):
            raise OptionError(f"{key}.measure: there is no measure {figure['measure']!r}")
        figures.append(figure)
    texts = {name: _typed(f"paper.{name}", table.get(name, ""), str) for name in ("source", "note")}
    return {**texts, "figures": figures}


@contextmanager
def _blame(key: str) -> Iterator[None]:
    try:
        yield
    except OptionError as error:
        raise OptionError(f"{key}: {error}") from None


def _typed(key: str, value: Any, kind: type) -> Any:
    if isinstance(value, bool) or not isinstance(value, (list, tuple, range) if kind is list else kind):
        raise OptionError(f"{key}: must be {KINDS[kind]}, not {'missing' if value is None else repr(value)}")
    return value


def _as_list(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


def _distinct(key: str, values: Any, kind: type) -> list[Any]:
    values = [_typed(f"{key}[{index}]", value, kind) for index, value in enumerate(_typed(key, values, list))]
    if not values or len(set(values)) < len(values):
        raise OptionError(f"{key}: must list one value or more, each once")
    return values


def _one_of(key: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        raise OptionError(f"{key}: must be one of {', '.join(choices)}, not {name!r}")


def _known_keys(prefix: str, table: Mapping[str, Any], known: Sequence[str]) -> None:
    for name in table:
        if name not in known:
            close = difflib.get_close_matches(str(name), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
            raise OptionError(f"{prefix}{name}: there is no such key; {hint}")

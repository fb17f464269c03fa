"""Reads a plan's variants: Bitskip's options, an encoder in PyAV, or a command line."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping
from contextlib import closing
from dataclasses import fields
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from bitskip.conformance.workers import Worker, WorkerDied, one_line
from bitskip.encoder.functions import load_functions
from bitskip.encoder.options import Options, with_changes
from bitskip.picture.errors import OptionError
from bitskip.picture.tool import Tool, check_tool
from bitskip.studies.encoders import command, library
from bitskip.studies.encoders.own import FUNCTION_OPTIONS
from bitskip.studies.keys import PLAN_KEYS, blame, distinct, known_keys, one_of, typed
from bitskip.studies.pickled import Pickled

SET_BY_STUDY = {
    "qp": "list the QPs in the key qps",
    "crf": "list the CRFs in the key crfs",
    "bitrate": "a study runs at fixed QPs or CRFs",
    "passes": "a study runs at fixed QPs or CRFs",
    "stats": "a study runs at fixed QPs or CRFs",
    "threads": "each run is timed on one thread",
}

Table = Mapping[str, Any]


class Sweep(NamedTuple):
    option: str  # "qp" or "crf"
    values: list[float]
    key: str  # of the plan, for errors


def sweep_of(key: str, option: str, values: Any) -> Sweep:
    values = sorted(distinct(key, values, int if option == "qp" else Real))
    if len(values) < 2:
        raise OptionError(f"{key}: a curve needs two {option.upper()}s or more")
    return Sweep(option, [value if isinstance(value, int) else float(value) for value in values], key)


def read_variants(plan: Table, folder: Path, sweep: Sweep) -> tuple[dict[str, Any], dict[str, Sweep]]:
    """Each variant's options, and each one's sweep. The plan's options are for Bitskip's variants alone."""
    common = _own_options("options", plan.get("options", {}), folder)
    variants, sweeps = {}, {}
    for name, given in typed("variants", plan.get("variants", {}), Mapping).items():
        key = f"variants.{typed('variants', name, str)}"
        table = dict(typed(key, given, Mapping))
        table.pop("against", None)  # it is read with the anchors
        sweeps[name] = _own_sweep(f"{key}.sweep", table.pop("sweep")) if "sweep" in table else sweep
        if "command" in table:
            variants[name] = _command(key, table, sweeps[name]) | {"folder": str(folder.absolute())}
        elif "encoder" in table:
            variants[name] = _library(key, table, sweeps[name])
        else:
            variants[name] = common | _own_options(key, table, folder)
            _check_own(key, variants[name], common.keys() - table, sweeps[name])
    if len(variants) < 2:
        raise OptionError("variants: a study needs two or more, each a table such as [variants.standard]")
    return variants, sweeps


def _own_sweep(key: str, table: Any) -> Sweep:
    known_keys(f"{key}.", typed(key, table, Mapping), ("qp", "crf"))
    if len(table) != 1:
        raise OptionError(f"{key}: must have qp or crf, such as {{ crf = [20, 25, 30, 35] }}")
    ((option, values),) = table.items()
    return sweep_of(f"{key}.{option}", option, values)


def _check_names(key: str, table: Table, known: list[str] | tuple[str, ...]) -> None:
    for name in table.keys() & PLAN_KEYS:
        raise OptionError(f"{key}.{name}: {name} is a key of the plan, so it goes above the first [table]")
    for name in SET_BY_STUDY.keys() & table.keys():
        raise OptionError(f"{key}.{name}: {SET_BY_STUDY[name]}")
    known_keys(f"{key}.", table, [name for name in known if name not in SET_BY_STUDY])


def _own_options(key: str, table: Any, folder: Path) -> dict[str, Any]:
    options = dict(typed(key, table, Mapping))
    _check_names(key, options, [field.name for field in fields(Options)])
    for name in options.keys() & FUNCTION_OPTIONS:
        with blame(f"{key}.{name}"):
            options[name] = _function(name, options[name], folder)
    return options


def _function(option: str, value: Any, folder: Path) -> str | Pickled:
    if option == "tool" and not isinstance(value, str):
        check_tool(value)
        return Pickled.of(value)
    if callable(value):
        return Pickled.of(value)
    if not isinstance(value, str) or ":" not in value:
        raise OptionError(f'must be "file.py:name", or from Python a function, not {value!r}')
    reference = os.path.abspath(folder / os.path.expanduser(value))
    with closing(Worker()) as worker:  # as a run will load it, with none of this process's modules
        try:
            problem = worker.call(_problem_of, option, reference)
        except WorkerDied as cause:
            problem = f"the process that loaded it died: {cause}"
    if problem:
        raise OptionError(problem)
    return reference


def _problem_of(option: str, reference: str) -> str | None:
    try:
        load_functions({option: reference})
    except (Exception, SystemExit) as error:
        return one_line(error)
    return None


def _check_own(key: str, options: dict[str, Any], inherited: set[str], sweep: Sweep) -> None:
    stand_in = Tool()  # functions and tools have been checked
    stand_in.name = "tool"
    plain = options | {
        name: stand_in if name == "tool" else print for name in options.keys() & FUNCTION_OPTIONS
    }
    for value in sweep.values:
        try:
            with_changes(None, plain | {sweep.option: value})
        except OptionError as error:
            # The message starts with the option's name, which may stand in any of three places.
            option = str(error).split()[0]
            place = sweep.key if option == sweep.option else "options" if option in inherited else key
            raise OptionError(f"{place}: {error}") from None


def _texts(key: str, table: Table, known: tuple[str, ...]) -> dict[str, str]:
    _check_names(key, table, known)
    return {name: typed(f"{key}.{name}", value, str) for name, value in table.items()}


def _library(key: str, table: Table, sweep: Sweep) -> dict[str, str]:
    options = _texts(key, table, library.KEYS)
    one_of(f"{key}.encoder", options["encoder"], library.LIBRARIES)
    if not 0 <= sweep.values[0] < sweep.values[-1] <= 51:
        raise OptionError(f"{sweep.key}: {options['encoder']} takes values from 0 to 51")
    for parameter in options.get("params", "").split(":"):
        if reason := SET_BY_STUDY.get(parameter.partition("=")[0]):
            raise OptionError(f"{key}.params: {reason}")
    return options


def _command(key: str, table: Table, sweep: Sweep) -> dict[str, str]:
    options = _texts(key, table, command.KEYS)
    try:
        shlex.split(options["command"])
    except ValueError as error:
        raise OptionError(f"{key}.command: {str(error).lower()}") from None
    used = set(command.FIELD.findall(options["command"]))
    for name in sorted(used):
        one_of(f"{key}.command: a field", name, [*command.FIELDS, sweep.option])
    if not used & command.INPUTS.keys() or not used >= {"output", sweep.option}:
        raise OptionError(f"{key}.command: must hold {{input}} or {{yuv}}, {{output}} and {{{sweep.option}}}")
    suffix = options.get("suffix", ".264")
    if not (suffix.startswith(".") and suffix[1:].isalnum()):
        raise OptionError(f'{key}.suffix: must be such as ".264" or ".mkv", not {suffix!r}')
    return options

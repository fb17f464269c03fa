"""Loads a user's decision functions from Python files, for the command line and for studies."""

from __future__ import annotations

import functools
import os
import sys
import traceback
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

from bitskip.picture.errors import BitskipError, OptionError

MODULE_NAME = "bitskip_user_functions"

_opened_folders: set[str] = set()  # those that were put on sys.path here


def load_functions(references: Mapping[str, str]) -> dict[str, Callable[..., Any]]:
    """The function of each `FILE.py:NAME`. A file runs once in each call, so no state outlives an encode."""
    modules: dict[str, ModuleType] = {}
    functions = {}
    for key, reference in references.items():
        file, _, name = reference.rpartition(":")
        if not file or not name.isidentifier():
            raise OptionError(f"a function is given as FILE.py:NAME, not {reference!r}")
        if file not in modules:
            modules[file] = _run_file(file)
        if not callable(function := getattr(modules[file], name, None)):
            raise OptionError(f"{file} has no function {name}")
        functions[key] = _explaining(function, file)
    return functions


def _run_file(file: str) -> ModuleType:
    path = os.path.abspath(file)
    if not os.path.isfile(path):
        raise OptionError(f"cannot load {file}: there is no such file")
    module = sys.modules[MODULE_NAME] = ModuleType(MODULE_NAME)  # dataclasses look their module up
    module.__file__ = path
    _open_folder(os.path.dirname(path))
    try:
        with open(path, "rb") as text:
            exec(compile(text.read(), path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        raise OptionError(f"cannot load {_located(error, file)}") from error
    return module


def _open_folder(folder: str) -> None:
    """Lets a file import its neighbours, and not those of another folder that have the same names."""
    for other in _opened_folders - {folder}:
        for name in [name for name in list(sys.modules) if _folder_of(name.partition(".")[0]) == other]:
            del sys.modules[name]
    if folder in _opened_folders or folder not in sys.path:
        _opened_folders.add(folder)
        libraries = [entry for entry in sys.path if entry not in _opened_folders]
        sys.path[:] = [*libraries, folder, *sorted(_opened_folders - {folder})]


def _folder_of(name: str) -> str | None:
    """Where a top-level module or package was found."""
    spec = getattr(sys.modules.get(name), "__spec__", None)
    place = spec and next(iter(spec.submodule_search_locations or ()), spec.origin)
    return place and os.path.dirname(place)


def _explaining(function: Callable[..., Any], file: str) -> Callable[..., Any]:
    """The function, with its faults as one line instead of a traceback through the encoder."""

    @functools.wraps(function)
    def call(*arguments: object) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            raise BitskipError(_located(error, file)) from error

    return call


def _located(error: Exception, file: str) -> str:
    steps = traceback.extract_tb(error.__traceback__)
    lines = [step.lineno for step in steps if step.filename == os.path.abspath(file)]
    return f"{file}{f', line {lines[-1]}' if lines else ''}: {type(error).__name__}: {error}"

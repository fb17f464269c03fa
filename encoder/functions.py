"""Loads a user's decision functions and tools from Python files, for the command line and for studies."""

from __future__ import annotations

import functools
import os
import sys
import traceback
from collections.abc import Callable, Mapping
from types import GeneratorType, ModuleType
from typing import TYPE_CHECKING, Any

from bitskip.picture.errors import BitskipError, OptionError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

MODULE_NAME = "bitskip_user_functions"

_opened_folders: set[str] = set()  # those that were put on sys.path here


def load_functions(references: Mapping[str, str]) -> dict[str, Any]:
    """The function of each `FILE.py:NAME`, or under the key "tool" the tool.

    A file runs once in each call, so no state outlives an encode.
    """
    modules: dict[str, ModuleType] = {}
    functions: dict[str, Any] = {}
    for key, reference in references.items():
        file, _, name = reference.rpartition(":")
        if not file or not name.isidentifier():
            raise OptionError(
                f"a {'tool' if key == 'tool' else 'function'} is given as FILE.py:NAME, not {reference!r}"
            )
        if file not in modules:
            modules[file] = _run_file(file)
        found: Any = getattr(modules[file], name, None)
        if key != "tool" and not callable(found):
            raise OptionError(f"{file} has no function {name}")
        functions[key] = _explained_tool(found, file, name) if key == "tool" else _explaining(found, file)
    return functions


def load_tool(reference: str) -> Tool:
    tool: Tool = load_functions({"tool": reference})["tool"]
    return tool


def _explained_tool(found: Any, file: str, name: str) -> Tool:
    """Of a class or an object."""
    from bitskip.picture.tool import Tool, check_tool, methods_of

    own = _explaining(found, file)() if isinstance(found, type) and issubclass(found, Tool) else found
    if not isinstance(own, Tool):
        raise OptionError(f"{file} has no bitskip.Tool named {name}")
    check_tool(own)
    tool = Tool()
    tool.name = own.name
    for method in methods_of(own):
        setattr(tool, method, _explaining(getattr(own, method), file))
    return tool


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

    @functools.wraps(function, updated=())
    def call(*arguments: object) -> Any:
        try:
            result = function(*arguments)
            return list(result) if isinstance(result, GeneratorType) else result
        except Exception as error:
            raise BitskipError(_located(error, file)) from error

    return call


def _located(error: Exception, file: str) -> str:
    steps = traceback.extract_tb(error.__traceback__)
    lines = [step.lineno for step in steps if step.filename == os.path.abspath(file)]
    return f"{file}{f', line {lines[-1]}' if lines else ''}: {type(error).__name__}: {error}"

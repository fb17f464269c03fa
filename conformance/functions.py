"""Loads a user's decision function from a Python file."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Callable
from typing import Any

from bitskip.picture.errors import OptionError


def load_function(reference: str, folder: str | os.PathLike[str] = "") -> Callable[..., Any]:
    """Runs the file of `FILE.py:NAME`, whose path starts from `folder`, and returns its function NAME."""
    file, _, name = reference.rpartition(":")
    if not file or not name.isidentifier():
        raise OptionError(f"a function is given as FILE.py:NAME, not {reference!r}")
    path = os.path.abspath(os.path.join(folder, file))
    if not os.path.isfile(path):
        raise OptionError(f"cannot load {reference}: there is no such file")
    loader = importlib.machinery.SourceFileLoader(f"user_function_{len(sys.modules)}", path)
    spec = importlib.util.spec_from_loader(loader.name, loader)
    assert spec
    module = sys.modules[loader.name] = importlib.util.module_from_spec(spec)
    if os.path.dirname(path) not in sys.path:
        sys.path.append(os.path.dirname(path))  # for its neighbours; last, so that they shadow no library
    try:
        loader.exec_module(module)
    except Exception as error:
        raise OptionError(f"cannot load {reference}: {type(error).__name__}: {error}") from error
    function = getattr(module, name, None)
    if not callable(function):
        raise OptionError(f"{file} has no function {name}")
    return function

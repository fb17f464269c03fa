"""Loads a user's decision function from a Python file."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from bitskip.picture.errors import OptionError

MODULE_NAME = "bitskip_user_function"


def load_function(reference: str, folder: str | os.PathLike[str] = "") -> Callable[..., Any]:
    """Runs the file of `FILE.py:NAME` anew, whose path starts from `folder`, and returns its function NAME."""
    file, _, name = reference.rpartition(":")
    if not file or not name.isidentifier():
        raise OptionError(f"a function is given as FILE.py:NAME, not {reference!r}")
    path = os.path.abspath(os.path.join(folder, file))
    if not os.path.isfile(path):
        raise OptionError(f"cannot load {reference}: there is no such file")
    module = sys.modules[MODULE_NAME] = ModuleType(MODULE_NAME)  # dataclasses look their module up
    module.__file__ = path
    if os.path.dirname(path) not in sys.path:
        sys.path.append(os.path.dirname(path))  # for its neighbours; last, so that they shadow no library
    try:
        with open(path, "rb") as text:
            exec(compile(text.read(), path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        raise OptionError(f"cannot load {reference}: {type(error).__name__}: {error}") from error
    function = getattr(module, name, None)
    if not callable(function):
        raise OptionError(f"{file} has no function {name}")
    return function

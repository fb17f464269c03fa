"""Checks of a plan's keys. Every error names the key at fault."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

from bitskip.picture.errors import OptionError

PLAN_KEYS = ("version", "title", "clips", "qps", "crfs", "frames", "anchor", "options", "variants", "paper")
KINDS = {str: "text", int: "a whole number", Real: "a number", list: "a list", Mapping: "a table"}


@contextmanager
def blame(key: str) -> Iterator[None]:
    try:
        yield
    except OptionError as error:
        raise OptionError(f"{key}: {error}") from None


def typed(key: str, value: Any, kind: type) -> Any:
    if isinstance(value, bool) or not isinstance(value, (list, tuple, range) if kind is list else kind):
        raise OptionError(f"{key}: must be {KINDS[kind]}, not {'missing' if value is None else repr(value)}")
    return value


def as_list(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


def distinct(key: str, values: Any, kind: type) -> list[Any]:
    values = [typed(f"{key}[{index}]", value, kind) for index, value in enumerate(typed(key, values, list))]
    if not values or len(set(values)) < len(values):
        raise OptionError(f"{key}: must list one value or more, each once")
    return values


def one_of(key: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        raise OptionError(f"{key}: must be one of {', '.join(choices)}, not {name!r}")


def known_keys(prefix: str, table: Mapping[str, Any], known: Sequence[str]) -> None:
    for name in table:
        if name not in known:
            close = difflib.get_close_matches(str(name), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
            raise OptionError(f"{prefix}{name}: there is no such key; {hint}")

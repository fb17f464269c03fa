"""Flags that several commands share."""

from collections.abc import Iterable
from typing import Any

import typer


def valued(metavar: str | Iterable[str], text: str, *names: str) -> Any:
    """A flag that takes a value, or one of several."""
    metavar = metavar if isinstance(metavar, str) else "|".join(metavar)
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)

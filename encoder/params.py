"""Checks what `--param` gives against what the methods in use declare."""

import difflib
import numbers
from collections.abc import Collection, Mapping
from typing import Any

from bitskip.picture.errors import OptionError

Declared = dict[str, tuple[Any, float, float]]  # the default, the least and the greatest value


def check_against(declared: Declared, params: Mapping[str, Any], prefixes: Collection[str] = ()) -> None:
    for key, value in params.items():
        prefix, _, name = key.rpartition(".")
        if name not in declared or (key != name and prefix not in prefixes):
            close = difflib.get_close_matches(name, declared, 1)
            hint = f"did you mean {close[0]}?" if close else f"they have {', '.join(declared) or 'none'}"
            raise OptionError(f"the methods in use have no parameter {key!r}; {hint}")
        default, low, high = declared[name]
        wanted, words = (
            (numbers.Real, "a number") if isinstance(default, float) else (numbers.Integral, "a whole number")
        )
        if not isinstance(value, wanted) or not low <= value <= high:  # type: ignore[operator]
            raise OptionError(f"the parameter {key} must be {words} from {low} to {high}, not {value!r}")

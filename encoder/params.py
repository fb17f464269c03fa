"""What `--param` can reach in either codec, and the check of what it gives."""

from __future__ import annotations

import difflib
import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

Declared = dict[str, tuple[Any, float, float]]  # the default, the least and the greatest value
KINDS = ("i", "p", "b")  # as prefixes in H.264, such as `b.search_bits`: for those pictures alone


def declared_in(options: Options) -> Declared:
    """By the methods in use."""
    if options.codec == "hevc":
        from bitskip.encoder.hevc import presets as hevc

        return hevc.declared_for(hevc.preset_for(options))
    from bitskip.encoder.h264 import parameters, presets

    return parameters.declared_for(presets.preset_for(options), parameters.STAGES)


def check_params(params: Mapping[str, Any], options: Options) -> None:
    declared, prefixes = declared_in(options), KINDS if options.codec == "h264" else ()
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

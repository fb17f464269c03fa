"""The registry of H.264's decision methods. A new method is its file and one line here.

A line names a class, whose module may have `PARAMETERS`: names and defaults, which `--param` changes. A tuple
in place of a default also gives the least and the greatest value.
"""

from collections.abc import Mapping
from functools import lru_cache
from importlib import import_module
from typing import Any, NamedTuple

from bitskip.picture.errors import OptionError


@lru_cache
def class_named(module: str, name: str) -> Any:
    """Imported when it is first used, so that a run loads only its own methods."""
    return getattr(import_module(module), name)


class Method(NamedTuple):
    module: str
    name: str
    arguments: Mapping[str, Any] = {}

    def parameters(self) -> dict[str, Any]:
        return getattr(import_module(self.module), "PARAMETERS", {})

    def make(self, parameters: Mapping[str, Any], depth: int) -> Any:
        return class_named(self.module, self.name)(parameters, depth, **self.arguments)


_INTRA, _MOTION, _INTER = (f"bitskip.encoder.h264.{folder}" for folder in ("intra", "motion", "inter"))

# By the option that chooses among them.
METHODS = {
    "intra_decision": {
        "full": Method(f"{_INTRA}.decision", "IntraDecision"),
        "joint": Method(f"{_INTRA}.decision", "JointLoop"),
        "edge": Method(f"{_INTRA}.edge", "EdgeActivity"),
        "edge-luma": Method(f"{_INTRA}.edge", "EdgeActivity", {"chroma": False}),
        "edge-chroma": Method(f"{_INTRA}.edge", "EdgeActivity", {"luma": False}),
        "variation": Method(f"{_INTRA}.variation", "PixelVariation"),
        "ranked": Method(f"{_INTRA}.ranked", "RankedIntra"),
    },
    "me": {
        "full": Method(f"{_MOTION}.full", "FullSearch"),
        "diamond": Method(f"{_MOTION}.diamond", "Diamond"),
        "mvfast": Method(f"{_MOTION}.mvfast", "Mvfast"),
        "mvfast-reuse": Method(f"{_MOTION}.reuse", "MvfastReuse"),
        "predictive": Method(f"{_MOTION}.predictive", "PredictiveSearch"),
    },
    "inter_decision": {
        "full": Method(f"{_INTER}.decision", "InterDecision"),
        "classes": Method(f"{_INTER}.classes", "PartitionClasses"),
        "ranked": Method(f"{_INTER}.ranked", "RankedInter"),
    },
}


def method_named(option: str, name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS[option]:
        raise OptionError(f"{option} must be one of {', '.join(METHODS[option])}, not {name!r}")
    return METHODS[option][name]

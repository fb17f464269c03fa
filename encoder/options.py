"""The encoder's options: one frozen, validated record for the API, the command line and studies."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

from bitskip.encoder.level_names import level_name
from bitskip.picture.errors import OptionError

CODECS = ("h264", "hevc")
PROFILES = ("baseline", "high", "high10")
PRESETS = ("fast", "medium", "slow", "reference")
INTRA_DECISIONS = {
    "h264": ("full", "joint", "edge", "edge-luma", "edge-chroma", "variation", "ranked"),
    "hevc": ("full", "satd", "satd16"),
}
MOTION_SEARCHES = ("full", "diamond", "mvfast", "mvfast-reuse", "predictive")
INTER_DECISIONS = ("full", "classes", "ranked")

# What HEVC, which codes every picture alone at one QP, has no use for.
H264_ONLY = (
    "abs",
    "profile",
    "bitrate",
    "refs",
    "range",
    "me",
    "inter_decision",
    "edge_luma_threshold",
    "edge_chroma_threshold",
    "variation_threshold",
    "frame_decision",
    "block_decision",
)
INTEGER_RANGES = {
    "qp": (-12, 51),
    "keyint": (0, 2**31 - 1),
    "refs": (1, 16),
    "range": (1, 256),
    "slices": (1, 2**16),
    "threads": (0, 256),
    "edge_luma_threshold": (0, 2**20),
    "edge_chroma_threshold": (0, 2**20),
    "variation_threshold": (0, 2**20),
}
SWITCHES = ("abs", "hash", "deblock")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to encode. None leaves a choice to the preset, or for `profile` to the frames' depth."""

    codec: str = "h264"
    abs: bool = False
    profile: str | None = None
    level: str | None = None  # such as "4.1"; None: the lowest that holds the stream
    preset: str = "medium"
    qp: int = 28  # below 0 only for 10-bit frames
    bitrate: float | None = None  # in kbit/s; replaces qp
    keyint: int | None = None  # 0: one I picture; 1: all intra; None: 250 for H.264, 1 for HEVC
    refs: int | None = None
    range: int | None = None
    slices: int = 1
    threads: int = 0  # 0: all cores
    deblock: bool = True
    hash: bool = False
    intra_decision: str | None = None
    me: str | None = None
    inter_decision: str | None = None
    edge_luma_threshold: int | None = None
    edge_chroma_threshold: int | None = None
    variation_threshold: int | None = None
    frame_decision: Callable[..., Any] | None = None  # (Frame) -> Choices
    block_decision: Callable[..., Any] | None = None  # (Block) -> the modes to try

    def __post_init__(self) -> None:
        self._check_types()
        _check_choice("codec", self.codec, CODECS)
        _check_choice("preset", self.preset, PRESETS)
        for name, choices in (
            ("profile", PROFILES),
            ("intra_decision", INTRA_DECISIONS[self.codec]),
            ("me", MOTION_SEARCHES),
            ("inter_decision", INTER_DECISIONS),
        ):
            if getattr(self, name) is not None:
                _check_choice(name, getattr(self, name), choices)
        if self.level is not None:
            object.__setattr__(self, "level", level_name(self.level, self.codec))
        if self.codec == "hevc":
            self._check_hevc()
        if self.qp < 0 and self.profile in ("baseline", "high"):
            raise OptionError(f"qp must be from 0 to 51 in the {self.profile} profile, not {self.qp}")

    def _check_types(self) -> None:
        optional = {field.name for field in fields(self) if field.default is None}
        for name, (low, high) in INTEGER_RANGES.items():
            value = getattr(self, name)
            if value is None and name in optional:
                continue
            if not _is_number(value, numbers.Integral) or not low <= value <= high:
                raise OptionError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
            object.__setattr__(self, name, int(value))
        for name in SWITCHES:
            if not isinstance(getattr(self, name), bool):
                raise OptionError(f"{name} must be true or false, not {getattr(self, name)!r}")
        if self.bitrate is not None and not (
            _is_number(self.bitrate, numbers.Real) and 0 < self.bitrate < 1e7
        ):
            raise OptionError(f"bitrate must be above 0 and below 10,000,000 kbit/s, not {self.bitrate!r}")
        for name in ("frame_decision", "block_decision"):
            if getattr(self, name) is not None and not callable(getattr(self, name)):
                raise OptionError(f"{name} must be a function, not {getattr(self, name)!r}")

    def _check_hevc(self) -> None:
        for name in H264_ONLY:
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise OptionError(f"{name} applies to H.264 only, not to HEVC")
        if self.keyint not in (None, 1):
            raise OptionError(f"HEVC coding is all intra, so keyint must be 1, not {self.keyint}")
        if self.qp < 0:
            raise OptionError(f"qp must be from 0 to 51 for HEVC, not {self.qp}")


def with_changes(options: Options | None, changes: dict[str, Any]) -> Options:
    """The options, or the defaults, with some of them changed."""
    if options is not None and not isinstance(options, Options):
        raise OptionError(f"options must be an Options, not {type(options).__name__}")
    names = [field.name for field in fields(Options)]
    for name in changes:
        if name not in names:
            raise OptionError(f"there is no option {name!r}; the options are {', '.join(names)}")
    return replace(options or Options(), **changes)


def _is_number(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")

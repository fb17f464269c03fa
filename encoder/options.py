"""The encoder's options: one frozen, validated record for the API, the command line and studies."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

from bitskip.encoder.level_names import level_name
from bitskip.encoder.methods import METHODS
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

CODECS = ("h264", "hevc")
PROFILES = ("baseline", "main", "high", "high10")
PRESETS = ("fast", "medium", "slow", "reference")
# x264's other presets, each with our nearest.
PRESET_ALIASES = {
    **dict.fromkeys(("ultrafast", "superfast", "veryfast", "faster"), "fast"),
    **dict.fromkeys(("slower", "veryslow", "placebo"), "slow"),
}
TUNES = ("psnr", "ssim")
DIRECT_MODES = ("spatial", "temporal")
INTRA_DECISIONS = {"h264": tuple(METHODS["intra_decision"]), "hevc": ("full", "satd", "satd16")}
MOTION_SEARCHES, INTER_DECISIONS = tuple(METHODS["me"]), tuple(METHODS["inter_decision"])

# What HEVC, which codes every picture alone at one QP, has no use for.
H264_ONLY = (
    *("abs", "profile", "cabac", "bframes", "b_pyramid", "b_adapt", "direct", "weightp", "refs", "range"),
    *("bitrate", "crf", "vbv_maxrate", "vbv_bufsize", "passes", "stats"),
    *("lookahead", "mbtree", "aq_strength"),
    *("me", "inter_decision", "edge_luma_threshold", "edge_chroma_threshold", "variation_threshold"),
    *("tune", "scenecut", "joint_loop", "block_decision", "abs_format", "tool"),
)
INTEGER_RANGES = {
    "qp": (-12, 51),
    "keyint": (0, 2**31 - 1),
    "bframes": (0, 16),
    "lookahead": (0, 250),
    "passes": (1, 2),
    "abs_format": (1, 2),
    "refs": (1, 16),
    "range": (1, 256),
    "slices": (1, 2**16),
    "threads": (0, 256),
    "edge_luma_threshold": (0, 2**20),
    "edge_chroma_threshold": (0, 2**20),
    "variation_threshold": (0, 2**20),
}
REAL_RANGES = {"crf": (-12, 51), "aq_strength": (0, 3), "vbv_maxrate": (1, 1e7), "vbv_bufsize": (1, 1e7)}
SWITCHES = (
    "abs",
    "hash",
    "deblock",
    "cabac",
    "b_pyramid",
    "b_adapt",
    "weightp",
    "mbtree",
    "scenecut",
    "joint_loop",
)


class Params(dict[str, Any]):
    """A mapping that can be hashed, as a field of `Options` must."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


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
    joint_loop: bool = False  # JM's: the luma search is repeated for each chroma mode
    me: str | None = None
    inter_decision: str | None = None
    edge_luma_threshold: int | None = None
    edge_chroma_threshold: int | None = None
    variation_threshold: int | None = None
    frame_decision: Callable[..., Any] | None = None  # (Frame) or (Frame, PictureInfo) -> Choices
    block_decision: Callable[..., Any] | None = None  # (Block) -> the modes to try
    params: Mapping[str, float] | None = None  # of the methods, by name

    crf: float | None = None  # constant quality; replaces qp, and turns on each tool below that is None
    tune: str | None = None
    cabac: bool | None = None
    bframes: int | None = None  # the most in a row
    b_pyramid: bool = True
    b_adapt: bool = True
    direct: str = "spatial"
    weightp: bool | None = None  # explicit weights for fades
    scenecut: bool = True
    lookahead: int | None = None  # in frames
    mbtree: bool | None = None
    aq_strength: float | None = None  # 0: no adaptive quantisation
    vbv_maxrate: float | None = None  # in kbit/s
    vbv_bufsize: float | None = None  # in kbit
    passes: int | None = None  # which of two this is
    stats: str | None = None  # the file that the first pass writes and the second reads

    abs_format: int | None = None  # turns `abs` on; None: 2 with CABAC or a tool, else 1
    tool: Tool | None = None  # run by encoder and decoder

    def __post_init__(self) -> None:
        self._check_types()
        check_choice("codec", self.codec, CODECS)
        if isinstance(self.preset, str):
            object.__setattr__(self, "preset", PRESET_ALIASES.get(self.preset, self.preset))
        check_choice("preset", self.preset, PRESETS)
        check_choice("direct", self.direct, DIRECT_MODES)
        for name, choices in (
            ("profile", PROFILES),
            (
                "intra_decision",
                METHODS["intra_decision"] if self.codec == "h264" else INTRA_DECISIONS["hevc"],
            ),
            ("me", METHODS["me"]),
            ("inter_decision", METHODS["inter_decision"]),
            ("tune", TUNES),
        ):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        if self.level is not None:
            object.__setattr__(self, "level", level_name(self.level, self.codec))
        if self.codec == "hevc":
            self._check_hevc()
        self._check_tools()
        self._check_rate()
        if self.params is not None:
            self._check_params()

    def _check_tools(self) -> None:
        if self.qp < 0 and self.profile not in (None, "high10"):
            raise OptionError(f"qp must be from 0 to 51 in the {self.profile} profile, not {self.qp}")
        for name in ("cabac", "bframes", "weightp"):
            if self.profile == "baseline" and getattr(self, name):
                raise OptionError(f"the baseline profile has no {name}; main and high have")
        if self.abs_format:
            object.__setattr__(self, "abs", True)
        if self.abs_format == 1 and (self.cabac or self.tool):
            raise OptionError(f"ABS format 1 cannot have {'cabac' if self.cabac else 'a tool'}; format 2 can")
        if self.tool is not None:
            from bitskip.picture.tool import check_tool

            check_tool(self.tool)
        if self.mbtree and self.lookahead == 0:
            raise OptionError("mbtree needs a lookahead above 0")

    def _check_rate(self) -> None:
        if self.crf is not None and self.bitrate:
            raise OptionError("give crf or bitrate, not both; vbv_maxrate puts a limit on crf")
        if bool(self.vbv_maxrate) != bool(self.vbv_bufsize):
            raise OptionError("vbv_maxrate and vbv_bufsize need each other")
        if self.vbv_maxrate and self.vbv_maxrate < (self.bitrate or 0):
            raise OptionError(
                f"a bitrate of {self.bitrate:g} is above the vbv_maxrate of {self.vbv_maxrate:g}"
            )
        if isinstance(self.stats, os.PathLike):
            object.__setattr__(self, "stats", os.fspath(self.stats))
        if bool(self.passes) != bool(self.stats) or not isinstance(self.stats, str | None):
            raise OptionError("two passes need both the number of the pass and the name of a stats file")
        if self.passes == 2 and not self.bitrate:
            raise OptionError("the second pass needs a bitrate")

    def _check_params(self) -> None:
        from bitskip.encoder.params import check_params

        if not isinstance(self.params, Mapping) or not all(isinstance(name, str) for name in self.params):
            raise OptionError(f"params must map names to numbers, not {self.params!r}")
        check_params(self.params, self)
        for key in self.params:
            if key.rpartition(".")[2].startswith("abs_") and not (self.abs and abs_format_of(self) == 2):
                raise OptionError(f"the parameter {key} is a step of ABS format 2, which is not in use")
        object.__setattr__(self, "params", Params(self.params))

    def _check_types(self) -> None:
        optional = {field.name for field in fields(self) if field.default is None}
        for name, (low, high) in INTEGER_RANGES.items():
            value = getattr(self, name)
            if value is None and name in optional:
                continue
            if not _is_number(value, numbers.Integral) or not low <= value <= high:
                raise OptionError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
            object.__setattr__(self, name, int(value))
        for name, (least, most) in REAL_RANGES.items():
            value = getattr(self, name)
            if value is not None and not (_is_number(value, numbers.Real) and least <= value <= most):
                raise OptionError(f"{name} must be a number from {least} to {most:,.0f}, not {value!r}")
        for name in SWITCHES:
            if not isinstance(getattr(self, name), bool | None if name in optional else bool):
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
            if getattr(self, name) != getattr(Options, name):
                raise OptionError(f"{name} applies to H.264 only, not to HEVC")
        if self.keyint not in (None, 1):
            raise OptionError(f"HEVC coding is all intra, so keyint must be 1, not {self.keyint}")
        if self.qp < 0:
            raise OptionError(f"qp must be from 0 to 51 for HEVC, not {self.qp}")


def abs_format_of(options: Options) -> int:
    """0 for a standard stream. A tool's stream has format 2, even with none of its steps."""
    has_cabac = options.cabac or (
        options.cabac is None and options.crf is not None and options.profile != "baseline"
    )
    if options.tool or (options.abs and has_cabac):
        return options.abs_format or 2
    return options.abs_format or int(options.abs)


def with_changes(options: Options | None, changes: dict[str, Any]) -> Options:
    """The options, or the defaults, with some of them changed."""
    if options is not None and not isinstance(options, Options):
        raise OptionError(f"options must be an Options, not {type(options).__name__}")
    names = [field.name for field in fields(Options)]
    for name in changes:
        if name not in names:
            raise OptionError(f"there is no option {name!r}; the options are {', '.join(names)}")
    if changes.get("abs") is False:
        if changes.get("abs_format"):
            raise OptionError("abs_format turns abs on, so abs cannot be false beside it")
        changes = changes | {"abs_format": None}
    return replace(options or Options(), **changes)


def _is_number(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")

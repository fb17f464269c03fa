"""What the options, the preset and the first frame come to: the tools and limits of one stream."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from bitskip.bitstream.h264.abs.prefix import STEPS, TOOL_FLAGS
from bitskip.bitstream.h264.headers.parameter_sets import BASELINE, HIGH, HIGH_10, MAIN
from bitskip.encoder.h264.level import choose_level
from bitskip.encoder.h264.parameters import parameters_for
from bitskip.encoder.h264.presets import preset_for
from bitskip.encoder.options import abs_format_of
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from bitskip.encoder.h264.planning.plan import PicturePlan
    from bitskip.encoder.h264.rate_control.vbv import CodedPictureBuffer
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame

DEFAULT_KEYINT = 250
PROFILE_IDCS = {"baseline": BASELINE, "main": MAIN, "high": HIGH, "high10": HIGH_10}
BASELINE_MAX_LEVEL = 2063  # the largest that a level_prefix of 15 can always carry

# A rate factor, plus this, is the QP of a macroblock on which nothing depends. It gives about x264's sizes.
CRF_OFFSET_WITH_TREE, CRF_OFFSET = 5.0, 1.0

Value = TypeVar("Value")


def _or(given: Value | None, default: Value) -> Value:
    return default if given is None else given


class Configuration:
    def __init__(self, options: Options, first: Frame) -> None:
        self.options, self.preset = options, preset_for(options)
        self.width, self.height = first.width, first.height
        self.depth, self.display = first.depth, first.display
        self.width_in_mbs, self.height_in_mbs = -(-first.width // 16), -(-first.height // 16)
        self.macroblocks = self.width_in_mbs * self.height_in_mbs
        self.fps = first.display.fps or DEFAULT_FPS
        self.deblock = options.deblock
        self.slices = min(options.slices, self.macroblocks)
        self.keyint = _or(options.keyint, DEFAULT_KEYINT)
        self._choose_tools()
        self._choose_references()
        self._choose_rate()
        self._by_kind = {kind: self._parameters(kind) for kind in ("", "I", "P", "B")}
        self.parameters = self._by_kind[""]
        self.abs_prefix = self._abs_prefix()
        self.level = choose_level(self._as_demand(), first, self.profile_idc, self.keyint, self.dpb_frames)

    def _choose_tools(self) -> None:
        """--crf turns on all that the profile has. Without it, each tool must be asked for."""
        options, is_crf, is_moving = self.options, self.options.crf is not None, self.keyint != 1
        wants_all = is_crf and options.profile != "baseline"
        self.cabac = _or(options.cabac, wants_all and options.abs_format != 1)
        self.abs_format = abs_format_of(options)
        # Above 720p, the usual levels have no room for the fifth reference that a deeper pyramid needs.
        usual = min(self.preset.bframes, 7) if self.is_large else self.preset.bframes
        bframes = _or(options.bframes, usual if wants_all else 0)
        self.bframes = min(bframes, max(self.keyint - 2, 0)) if self.keyint else bframes
        self.weightp = _or(options.weightp, wants_all) and is_moving
        self.b_pyramid, self.b_adapt = options.b_pyramid, options.b_adapt
        self.spatial_direct = options.direct == "spatial"
        self.scenecut = options.scenecut and self.keyint > 1
        self.mbtree = _or(options.mbtree, is_crf and options.lookahead != 0) and is_moving
        self.aq_strength = _or(
            options.aq_strength, options.tune == "ssim" or (is_crf and options.tune is None)
        )

        lowest = "main" if self.cabac or bframes or self.weightp else "baseline"
        self.profile = options.profile or ("high10" if self.depth > 8 else "high" if is_crf else lowest)
        if self.depth > 8 and self.profile != "high10":
            raise OptionError(f"{self.depth}-bit frames need the high10 profile, not {self.profile}")
        self.profile_idc = PROFILE_IDCS[self.profile]
        self.transform_8x8 = self.profile_idc >= HIGH
        self.max_level = (1 << 7 + self.depth) - 1 if self.transform_8x8 or self.cabac else BASELINE_MAX_LEVEL

    def _abs_prefix(self) -> dict[str, Any]:
        """Empty for a standard stream. A tool alone takes none of the steps of format 2."""
        if self.abs_format != 2:
            return {"abs_version": 1} if self.abs_format else {}
        prefix: dict[str, Any] = {
            f"{step}_flag": self.options.abs * self._by_kind["I"][step] for step in STEPS
        }
        prefix |= {"abs_version": 2, **dict.fromkeys(TOOL_FLAGS.values(), 0)}
        if tool := self.options.tool:
            from bitskip.picture.tool import methods_of

            prefix |= {TOOL_FLAGS[method]: 1 for method in methods_of(tool)}
            prefix |= {"experimental_tool_flag": 1, "tool_name": tool.name}
        return prefix

    def _choose_references(self) -> None:
        # A group's B pictures wait for its last picture, and for one more in each layer of the pyramid.
        self.reordering = self.bframes.bit_length() if self.b_pyramid else min(self.bframes, 1)
        self.refs = min(self.preset.refs, self.keyint - 1) if self.keyint else self.preset.refs
        self.dpb_frames = max(self.refs, self.reordering + 1) if self.bframes else self.refs

    def _choose_rate(self) -> None:
        options = self.options
        self.lowest_qp, self.bitrate, self.qp = -6 * (self.depth - 8), options.bitrate, float(options.qp)
        for name in ("qp", "crf"):
            if (value := getattr(options, name)) is not None and value < self.lowest_qp:
                raise OptionError(
                    f"{name} must be from {self.lowest_qp} to 51 at {self.depth} bits, not {value}"
                )
        if options.crf is not None:
            self.qp = options.crf + (CRF_OFFSET_WITH_TREE if self.mbtree else CRF_OFFSET)
        self.buffer: CodedPictureBuffer | None = None
        if options.vbv_maxrate and options.vbv_bufsize:
            from bitskip.encoder.h264.rate_control import vbv

            self.buffer = vbv.buffer_for(options.vbv_maxrate, options.vbv_bufsize, self.fps)
        # The papers' anchor keeps the rate control that needs no look-ahead, unless asked.
        foresees = self.buffer or (self.bitrate and (options.preset != "reference" or options.passes))
        usual = self.preset.lookahead * 3 // 5 if self.is_large else self.preset.lookahead  # to spare memory
        self.lookahead = _or(options.lookahead, usual if foresees or self.mbtree else 0)
        self.batch = self.lookahead // 5  # pictures that leave the look-ahead together
        self.is_streaming = bool(self.bitrate) and not (
            self.lookahead or self.buffer or options.passes or self.bframes or self.mbtree or self.aq_strength
        )
        self.foresees_sizes = bool(self.buffer or self.bitrate) and not self.is_streaming
        self.needs_estimates = (
            self.foresees_sizes or self.mbtree or self.weightp or bool(self.bframes and self.b_adapt)
        )

    def _as_demand(self) -> Options:
        """Options with a QP in place of a CRF, which need as high a level."""
        options = self.options
        if options.crf is not None:
            options = replace(
                options, crf=None, params=None, qp=min(max(round(options.crf), self.lowest_qp), 51)
            )
        return options

    def _parameters(self, kind: str) -> dict[str, Any]:
        situations = ["all", kind if self.refs else "still"]
        varies = self.refs and (self.options.crf is not None or (self.bitrate and not self.is_streaming))
        facts = {"cabac": self.cabac, "pyramid": self.bframes, "varying": varies, "tree": self.mbtree}
        for situation, holds in facts.items():
            situations += [situation, f"{situation} {kind}"] if holds else []
        stages = (
            ["structure"]
            + ["adaptive_quantisation"] * bool(self.aq_strength)
            + ["macroblock_tree"] * self.mbtree
        )
        values = parameters_for(
            self.options, self.preset, stages, [*situations, self.options.tune or ""], kind.lower()
        )
        if kind:  # the picture parameter set has one for all
            values["chroma_qp_offset"] = self._parameters("")["chroma_qp_offset"]
        return values | {"max_level": self.max_level}

    @property
    def is_large(self) -> bool:
        """Above 720p."""
        return self.macroblocks > 3600

    def parameters_of(self, kind: str) -> dict[str, Any]:
        return self._by_kind[kind]

    def kind_offset(self, plan: PicturePlan) -> float:
        """What a picture's place in the structure adds to its QP."""
        parameters = self._by_kind[plan.kind]
        return parameters["qp_offset"] + parameters["layer_qp_step"] * max(plan.layer - 1, 0)

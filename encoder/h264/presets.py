"""What each preset means. `python -m benchmarks.fit_presets` fits the numbers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

PAPERS_RANGE = 16
NEVER = 1 << 16  # bits that no macroblock costs

# Parameters by situation. Those that hold for a picture apply in this order:
#   all; still (in an all-intra stream), I, P or B; cabac; pyramid (in a stream with B pictures); varying
#   (where rate control sets the QP); tree (under macroblock-tree); psnr or ssim. From cabac to tree, each
#   may be followed by a kind, as in "tree B".
Layers = Mapping[str, Mapping[str, float]]

OURS: Layers = {
    "all": {
        "intra_rounding": 0.45,
        "inter_rounding": 0.3,
        "rdoq": 1,
        "chroma_weight": 1.3,
        "qp_tolerance": 1.0,
    },
    "still": {"lambda_factor": 0.7},
    "I": {"lambda_factor": 0.4, "chroma_weight": 1.5},  # later pictures inherit its quality
    "P": {"lambda_factor": 1.15},
    "B": {"lambda_factor": 1.15, "qp_offset": 3.0, "layer_qp_step": 1.0},
    "cabac": {"intra_rounding": 0.46, "inter_rounding": 0.43},
    "pyramid P": {"lambda_factor": 0.8},
    "varying I": {"qp_offset": -3.0, "lambda_factor": 0.6},
    "tree": {
        **{"chroma_weight": 0.85, "qp_tolerance": 1.8, "intra_rounding": 0.48, "inter_rounding": 0.42},
        **{"tree_strength": 2.1, "tree_power": 0.55, "tree_bipred": 0.58, "tree_knee": 0.04, "tree_tail": 24},
    },
    "tree I": {"lambda_factor": 0.56, "qp_offset": -1.2},
    "tree P": {"lambda_factor": 0.7},
    "tree B": {"lambda_factor": 0.82, "qp_offset": 1.1, "layer_qp_step": 0.35},
    "ssim": {"aq_steps": 2.0, "aq_floor": 58.5},
}
FAST: Layers = {
    "all": {
        **{"block_margin": 0, "macroblock_margin": 0, "flat_bits": 140, "bipred_steps": 0, "b_refs": 1},
        **{"search_share": 82, "search_bits": 15, "residual_share": 90, "residual_bits": 34},
        **{"split_bits": 85, "small_share": 0, "small_bits": NEVER, "intra_share": 20, "intra_bits": 24},
        **{"halves_bits": 0, "shape_margin": 0, "direct_margin": 0, "intra_margin": 28},
        **{
            "wide_share": 40,
            "wide_bits": 100,
            "fraction_share": 60,
            "fraction_bits": 90,
            "fraction_steps": 4,
        },
    },
    "still": {"intra_rounding": 0.38},
    "P": {"intra_rounding": 0.38, "inter_rounding": 0.24},
    "cabac": {"late_4x4": 1},
    "pyramid P": {"split_bits": 150},
    "pyramid B": {
        **{"split_bits": NEVER, "intra_bits": 120, "intra_margin": 0},
        **{"wide_bits": 400, "fraction_bits": 200, "fraction_steps": 2},
    },
}
MEDIUM: Layers = {
    "all": {"bipred_steps": 1, "b_refs": 1},
    "still": {"block_margin": 0, "macroblock_margin": 0},
    "cabac": {"late_4x4": 1, "settled_bits": 12, "flat_bits": 70, "block_margin": 13, "macroblock_margin": 6},
    "pyramid P": {
        **{"search_share": 60, "search_bits": 5, "residual_bits": 9, "split_share": 64, "split_bits": 30},
        **{"older_bits": 10, "older_margin": 10, "halves_bits": 30, "shape_margin": 6},
        **{"intra_bits": 4, "intra_margin": 96, "wide_bits": 38, "fraction_bits": 24},
    },
    "pyramid B": {
        **{"search_share": 64, "search_bits": 12, "residual_share": 64, "residual_bits": 8},
        **{"split_share": 74, "split_bits": 32, "halves_bits": 8, "shape_margin": 1, "direct_margin": 4},
        **{"intra_bits": 32, "intra_margin": 80, "wide_bits": 88, "fraction_bits": 24},
    },
}
SLOW: Layers = {
    "all": {
        **{"block_margin": 32, "macroblock_margin": 8, "flat_bits": 40, "b_refs": 3},
        **{"search_share": 10, "search_bits": 5, "residual_share": 30, "residual_bits": 10},
        **{"older_share": 24, "older_bits": 15, "split_share": 24, "split_bits": 15},
        **{"small_share": 44, "small_bits": 50, "intra_share": 0, "intra_bits": 10},
        **{"older_margin": 40, "parts_margin": 16, "halves_bits": 50, "shape_margin": 8},
        **{"direct_margin": 24, "intra_margin": 128},
        **{"wide_share": 10, "wide_bits": 20, "fraction_share": 0, "fraction_bits": 0, "fraction_steps": 6},
    },
    "cabac": {"rdoq": 2},
}


class Preset(NamedTuple):
    layers: tuple[Layers, ...]
    intra_decision: str = "ranked"
    me: str = "predictive"
    inter_decision: str = "ranked"
    refs: int = 3
    range: int = 64  # suits `predictive`, whose time does not grow with it
    exhaustive: bool = False  # finish a candidate even when it has already lost
    keeps_half_samples: bool = True
    bframes: int = 15  # these two where --crf or another option asks for them
    lookahead: int = 40
    intra_rest: str | None = None  # the decision that answers what `intra_decision` has no opinion on


PRESETS = {
    "fast": Preset((OURS, FAST), refs=1, keeps_half_samples=False, bframes=7, lookahead=24),
    "medium": Preset((OURS, MEDIUM)),
    "slow": Preset((OURS, SLOW), refs=5, lookahead=64),
    "reference": Preset((), "full", "full", "full", refs=5, range=PAPERS_RANGE, exhaustive=True, bframes=7),
}


def preset_for(options: Options) -> Preset:
    """The named preset, with the options that override one of its choices."""
    names = ("intra_decision", "me", "inter_decision", "refs", "range")
    chosen = {name: value for name in names if (value := getattr(options, name)) is not None}
    if options.me not in (None, "predictive"):
        chosen.setdefault("range", PAPERS_RANGE)
    preset = PRESETS[options.preset]
    if options.intra_decision not in (None, "full", "joint", preset.intra_decision):
        chosen["intra_rest"] = preset.intra_decision
    return preset._replace(**chosen)

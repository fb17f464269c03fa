"""The numbers that steer one kind of picture: the defaults, then the preset's, then the user's."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.h264.abs.prefix import STEPS
from bitskip.encoder.methods import METHODS, method_named
from bitskip.encoder.params import Declared

if TYPE_CHECKING:
    from bitskip.encoder.h264.presets import Preset
    from bitskip.encoder.options import Options

# Those that belong to no method. The defaults are the papers' lambda and a plain dead zone.
PARAMETERS = {
    "lambda_factor": (1.0, 0.01, 4.0),  # on 0.85 * 2^((QP - 12) / 3)
    "intra_rounding": (1 / 3, 0.0, 0.5),  # in steps
    "inter_rounding": (1 / 6, 0.0, 0.5),
    "rdoq": (0, 0, 2),  # under CABAC, 2 is the whole trellis
    "chroma_weight": (1.0, 0.1, 4.0),  # of its distortion, against luma's
    "chroma_qp_offset": (0, -12, 12),
    "cabac_init_idc": (0, 0, 2),
    "flat_bits": 110,  # no Intra 4x4 or 8x8 where the best RD cost so far is below that of so many bits
    "bipred_steps": 2,  # of the joint refinement of two vectors
    "qp_tolerance": 0.0,  # how far from its plan a macroblock's QP may be, to save mb_qp_delta
    "qp_offset": (0.0, -24.0, 24.0),  # of a kind of picture
    "layer_qp_step": (0.0, -6.0, 6.0),  # for each layer of B pictures
    "b_refs": (16, 1, 16),  # the most pictures in a list of a B picture
    **dict.fromkeys(STEPS, (1, 0, 1)),  # of ABS format 2
}
STAGES = ("structure", "adaptive_quantisation", "macroblock_tree")  # of the look-ahead
FLAGS = ("edge_luma_threshold", "edge_chroma_threshold", "variation_threshold")  # also options of their own


def declared_for(preset: Preset, stages: Iterable[str]) -> Declared:
    """The default, least and greatest value of each parameter of the preset's methods and of those stages."""
    declared: dict[str, Any] = dict(PARAMETERS)
    for option in METHODS:
        declared |= method_named(option, getattr(preset, option)).parameters()
    if preset.intra_rest:
        declared |= method_named("intra_decision", preset.intra_rest).parameters()
    for stage in stages:
        declared |= import_module(f"bitskip.encoder.h264.planning.{stage}").PARAMETERS
    return {
        name: entry if isinstance(entry, tuple) else (entry, 0, _greatest(entry))
        for name, entry in declared.items()
    }


def _greatest(default: object) -> int:
    return 2**20 if default is None else 2**16 if isinstance(default, int) else 1000


def parameters_for(
    options: Options, preset: Preset, stages: Iterable[str], situations: Iterable[str], kind: str = ""
) -> dict[str, Any]:
    values = {name: entry[0] for name, entry in declared_for(preset, stages).items()}
    for situation in situations:
        for layers in preset.layers:
            values |= layers.get(situation, {})
    values |= {name: getattr(options, name) for name in FLAGS}
    given = options.params or {}
    values |= {key: value for key, value in given.items() if "." not in key}
    return values | {key[2:]: value for key, value in given.items() if key.startswith(f"{kind}.")}

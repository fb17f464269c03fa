"""Puts together the decision methods and kernels of a sequence, from their names."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.encoder.h264.inter.classes import decide_classes
from cython.cimports.bitskip.encoder.h264.inter.full import decide_full
from cython.cimports.bitskip.encoder.h264.inter.ranked import decide_ranked
from cython.cimports.bitskip.encoder.h264.intra.edge import use_edge
from cython.cimports.bitskip.encoder.h264.intra.full import use_full
from cython.cimports.bitskip.encoder.h264.intra.ranked import use_ranked
from cython.cimports.bitskip.encoder.h264.intra.variation import use_variation
from cython.cimports.bitskip.encoder.h264.motion.diamond import use_diamond
from cython.cimports.bitskip.encoder.h264.motion.full import use_full_search
from cython.cimports.bitskip.encoder.h264.motion.mvfast import use_mvfast
from cython.cimports.bitskip.encoder.h264.motion.predictive import use_predictive
from cython.cimports.bitskip.encoder.h264.motion.reuse import use_reuse
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_kernels
from cython.cimports.bitskip.encoder.h264.site import IntraMethod, MotionMethod, Settings
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.reconstruction.h264.residual import set_scaling

if TYPE_CHECKING:
    from bitskip.encoder.h264.headers import Headers
    from bitskip.encoder.h264.presets import Preset

MAX_VERTICAL_RANGE = 2047  # as far as the horizontal range of every level


class Methods:
    """Owns the `Settings` that all pictures of a sequence read."""

    settings: Settings

    def __init__(self, preset: "Preset", thresholds: dict[str, list[int]], headers: "Headers") -> None:
        settings = cython.address(self.settings)
        settings.distortion = distortion_for(headers.depth)
        settings.transforms = transform_kernels(headers.depth)
        set_scaling(cython.address(settings.scaling), cython.NULL)
        choose_intra(cython.address(settings.intra), preset.intra_decision)
        choose_motion(cython.address(settings.motion), preset.me, headers.depth)
        choose_inter(settings, preset.inter_decision)
        effort = preset.effort if headers.references else preset.still_effort or preset.effort
        settings.effort = effort.as_struct()
        settings.thresholds = thresholds
        settings.exhaustive = preset.exhaustive
        settings.search_range = preset.range
        settings.vertical_range = min(headers.level.vertical_range, MAX_VERTICAL_RANGE)
        settings.vectors_per_two_macroblocks = headers.level.vectors_per_two_macroblocks or 32
        settings.max_quadrant_area = headers.max_quadrant_area


def choose_intra(method: IntraMethod, name: str) -> None:
    use_full(method, name == "joint")
    if name in ("edge", "edge-luma", "edge-chroma"):
        use_edge(method, name != "edge-chroma", name != "edge-luma")
    elif name == "variation":
        use_variation(method)
    elif name == "ranked":
        use_ranked(method)


def choose_motion(method: MotionMethod, name: str, depth: int) -> None:
    if name == "diamond":
        use_diamond(method)
    elif name == "mvfast":
        use_mvfast(method)
    elif name == "mvfast-reuse":
        use_reuse(method)
    elif name == "predictive":
        use_predictive(method)
    else:
        use_full_search(method, depth)


def choose_inter(settings: Settings, name: str) -> None:
    if name == "classes":
        settings.decide_inter = decide_classes
    elif name == "ranked":
        settings.decide_inter = decide_ranked
    else:
        settings.decide_inter = decide_full

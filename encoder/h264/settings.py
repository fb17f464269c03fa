"""The kernels and limits of a sequence, as compiled code reads them."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.encoder.h264.context import Settings
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_kernels
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.reconstruction.h264.residual import set_scaling

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration

MAX_VERTICAL_RANGE = 2047  # as far as the horizontal range of every level


class SequenceSettings:
    settings: Settings

    def __init__(self, setup: "Configuration") -> None:
        settings, level = cython.address(self.settings), setup.level
        settings.distortion = distortion_for(setup.depth)
        settings.transforms = transform_kernels(setup.depth)
        set_scaling(cython.address(settings.scaling), cython.NULL)
        settings.exhaustive = setup.preset.exhaustive
        settings.flat_bits = setup.parameters["flat_bits"]
        settings.bipred_steps = setup.parameters["bipred_steps"]
        settings.search_range = setup.preset.range
        # The same for any number of threads. It lets a picture start while its references are being coded.
        settings.reach_below = max(
            setup.preset.range + 16, (4 if setup.bframes else 2) * setup.height_in_mbs, 32
        )
        settings.vertical_range = min(level.vertical_range, MAX_VERTICAL_RANGE)
        settings.vectors_per_two_macroblocks = level.vectors_per_two_macroblocks or 32
        settings.spare_vectors = 8 if setup.bframes else 4  # enough for four quadrants
        settings.max_quadrant_area = (
            level.sub_macroblock_area if setup.profile == "baseline" else 0
        ) or 2**30

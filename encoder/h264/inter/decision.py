"""An inter decision says which trials to run in a P or B macroblock. The base class, `full`, runs all."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8, SHAPE_16X16, Macroblock
from cython.cimports.bitskip.encoder.h264.candidates import Candidates
from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.inter.trials import (
    BOTH_TRANSFORMS,
    try_direct,
    try_divided,
    try_shape,
    try_skip,
)
from cython.cimports.bitskip.encoder.h264.inter.vectors import EVERY_REFERENCE
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra


class InterDecision:
    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        """There is one for each picture."""

    def decide(self, ctx: MbContext, candidates: Candidates) -> None:
        motion = cython.declare(Macroblock)
        try_skip(ctx, candidates)
        try_direct(ctx, candidates, BOTH_TRANSFORMS)
        for shape in range(SHAPE_16X16, SHAPE_8X8):
            try_shape(ctx, candidates, cython.address(motion), shape)
        try_divided(ctx, candidates, cython.NULL, EVERY_REFERENCE)
        try_intra(ctx, candidates)

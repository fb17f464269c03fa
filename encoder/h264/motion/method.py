"""What a motion search is: two steps, each of which improves `search.best`."""

from collections.abc import Mapping
from typing import Any

from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.motion.fractions import refine_fully
from cython.cimports.bitskip.encoder.h264.motion.search import Search


class MotionSearch:
    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        """There is one for each picture, so it may remember what it likes."""

    def whole_samples(self, search: Search) -> None:
        """Must leave a vector within `search.window`."""

    def fractions(self, search: Search) -> None:
        """Must leave a vector within `ctx.reach`, with its cost by SATD."""
        refine_fully(search)

    def is_forced(self, ctx: MbContext) -> bool:
        """Whether the macroblock may use no vectors but those that this search leaves."""
        return False

    def allows_p_skip(self, ctx: MbContext) -> bool:
        return True

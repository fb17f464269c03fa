"""A compiled method: a motion search that walks on a hexagon, then ends with the small diamond.

Any `.py` with a `.pxd` beside it is compiled. This line in `encoder/methods.py` then gives `--me hexagon` and
`--param hexagon_steps=N`:

    "hexagon": Method("examples.hexagon_search", "Hexagon"),
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.encoder.h264.motion.patterns import PatternSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search

PARAMETERS = {"hexagon_steps": 16}
HEXAGON = cython.declare(cython.schar[12], [-2, 0, -1, -2, 1, -2, 2, 0, 1, 2, -1, 2])


class Hexagon(PatternSearch):
    steps: int

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.steps = parameters["hexagon_steps"]

    def whole_samples(self, search: Search) -> None:
        self.start_walk()
        self.visit_nearest(search, search.mvp)
        for _ in range(self.steps):
            if not self.step(search, HEXAGON, 6):
                break
        self.small_diamond(search)

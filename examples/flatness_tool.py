"""The rule of the ABS paper as a tool: a 4x4 block whose neighbours are nearly equal sends no mode.

bitskip encode clip.y4m -o clip.abs --keyint 1 --tool examples/flatness_tool.py:Flatness
bitskip study examples/flatness_tool.toml clip.y4m
"""

import bitskip

DC = 2


class Flatness(bitskip.Tool):
    name = "flatness"
    threshold = 0.25  # of the neighbours' standard deviation, in quantiser steps: the paper's

    def intra_modes(self, block):
        if block.size != 4 or block.above is None or block.left is None:
            return None  # the standard's syntax
        samples = block.above[:4].tolist() + block.left.tolist()
        variance = sum(x * x for x in samples) / 8 - (sum(samples) / 8) ** 2
        qp = block.qp + 6 * (block.depth - 8)
        step = ((10, 11, 13, 14, 16, 18)[qp % 6] << qp // 6) / 16
        return [DC] if variance < int(self.threshold * step + 0.5) ** 2 else None


class Cautious(Flatness):
    name, threshold = "flatness-cautious", 0.125


class Bold(Flatness):
    name, threshold = "flatness-bold", 0.375

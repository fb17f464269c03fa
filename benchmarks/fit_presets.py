"""Fits a preset's parameters under --crf: `python -m benchmarks.fit_presets CLIP... --preset medium`.

Each round codes one clip twice, with all parameters moved at random and then the opposite way, and steps
towards the better of the two (SPSA). Better means less rate at equal quality, plus a price on work. Work is
estimated from the encoder's counters, so that a fit can be repeated on a busy machine. It prints values for
encoder/h264/presets.py.
"""

import argparse
import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

import bitskip
from bitskip.conformance.metrics import frame_ssim, plane_psnr
from bitskip.encoder.h264.configuration import Configuration

CRFS = (20, 27, 34)
NANOSECONDS = {"sads": 5, "satds": 14, "rd_costs.inter": 1500, "rd_costs.intra": 600, "bits.residual": 80}
MACROBLOCK_NANOSECONDS = 4500
CHROMA_SHARE = 0.1  # of quality; (4Y + U + V) / 6 has a third

# How far a round moves each parameter: by so much, or by this factor.
STEPS = {
    "b.qp_offset": 0.5,
    "b.layer_qp_step": 0.3,
    "i.qp_offset": 0.7,
    "tree_strength": 0.15,
    "tree_power": 0.15,
}
FACTORS = {
    **dict.fromkeys(("i.lambda_factor", "p.lambda_factor", "b.lambda_factor", "chroma_weight"), 1.15),
    **dict.fromkeys(("inter_rounding", "intra_rounding", "tree_bipred"), 1.06),
    **dict.fromkeys(("tree_knee", "tree_tail", "qp_tolerance", "flat_bits"), 1.5),
    **dict.fromkeys(("block_margin", "macroblock_margin", "b.direct_margin", "b.settled_bits"), 1.5),
    **dict.fromkeys(("p.older_bits", "p.older_margin", "p.small_bits"), 1.5),
    **{f"{kind}.{step}_share": 1.2 for kind in "pb" for step in ("search", "residual", "split")},
    **{
        f"{kind}.{step}_bits": 1.4
        for kind in "pb"
        for step in ("search", "residual", "split", "halves", "intra")
    },
    **{
        f"{kind}.{name}": 1.5
        for kind in "pb"
        for name in ("wide_bits", "fraction_bits", "shape_margin", "intra_margin")
    },
}
AQ_FACTORS = {"aq_steps": 1.15, "aq_floor": 1.5}
LIMITS = {"inter_rounding": 0.5, "intra_rounding": 0.5}


def measure(frames: list[bitskip.Frame], **options: Any) -> tuple[float, float, float]:
    """The quality in dB, and the logarithms of rate and of work."""
    by_ssim = options["tune"] == "ssim"
    with bitskip.Encoder(threads=1, reconstruct=by_ssim, **options) as encoder:
        packets = [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()
    planes = np.mean([plane_psnr(packet.squared_error, frames[0]) for packet in packets], axis=0)
    if by_ssim:
        ssims = [
            frame_ssim(one.reconstruction, frames[one.index])[0] for one in packets if one.index % 3 == 0
        ]
        planes[0] = -10 * math.log10(1 - np.mean(ssims))
    counters = sum((packet.counters for packet in packets), Counter())
    work = sum(counters[name] * cost for name, cost in NANOSECONDS.items())
    work += MACROBLOCK_NANOSECONDS * len(frames) * frames[0].y.size / 256
    quality = (1 - CHROMA_SHARE) * planes[0] + CHROMA_SHARE * (planes[1] + planes[2]) / 2
    return quality, math.log(sum(packet.slice_bytes for packet in packets)), math.log(work)


class Fit:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.options = {"preset": arguments.preset, "tune": arguments.tune}
        self.clips, self.price = [list(bitskip.read(path)) for path in arguments.clips], arguments.price
        factors = FACTORS | (AQ_FACTORS if arguments.tune == "ssim" else {})
        self.factors = {
            name: factor for name, factor in factors.items() if name in (arguments.only or factors)
        }
        self.names = [name for name in STEPS if name in (arguments.only or STEPS)] + list(self.factors)
        setup = Configuration(bitskip.Options(crf=25, **self.options), self.clips[0][0])
        self.start = {name: self._preset_value(setup, name) for name in self.names}
        self.curves = [np.array([self._loss(frames, crf, {}) for crf in CRFS]).T for frames in self.clips]

    def _preset_value(self, setup: Configuration, name: str) -> float:
        kind, _, own = name.rpartition(".")
        return setup.parameters_of(kind.upper() or "P")[own]

    def _loss(self, frames: list[bitskip.Frame], crf: float, params: dict[str, float]) -> tuple[float, float]:
        quality, rate, work = measure(frames, crf=crf, params=params, **self.options)
        return quality, 100 * (rate + self.price * work)

    def params(self, position: np.ndarray) -> dict[str, float]:
        values = {}
        for name, moves in zip(self.names, position.tolist(), strict=True):
            start = self.start[name]
            if name in STEPS:
                values[name] = round(start + moves * STEPS[name], 2)
            elif isinstance(start, int):
                values[name] = min(max(round((start + 1) * self.factors[name] ** moves - 1), 0), 2**16)
            else:
                values[name] = round(min(start * self.factors[name] ** moves, LIMITS.get(name, 1000)), 3)
        return values

    def excess(self, clip: int, crf: float, position: np.ndarray) -> float:
        """In per cent, over the preset's own curve at the same quality."""
        quality, loss = self._loss(self.clips[clip], crf, self.params(position))
        return loss - np.polyval(np.polyfit(*self.curves[clip], 2), quality)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.fit_presets", description=__doc__)
    parser.add_argument(
        "clips", nargs="+", type=Path, help="short and small ones that no benchmark reports on"
    )
    parser.add_argument("--preset", default="medium")
    parser.add_argument("--tune", default="psnr")
    parser.add_argument("--price", type=float, default=0.06, help="the rate that 1%% of work is worth, in %%")
    parser.add_argument("--rounds", type=int, default=400)
    parser.add_argument("--only", nargs="*", help="the names to fit")
    arguments = parser.parse_args()
    fit, rng = Fit(arguments), np.random.default_rng(0)
    position, recent = np.zeros(len(fit.names)), []
    for number in range(arguments.rounds):
        clip, crf, move = (
            number % len(fit.clips),
            rng.uniform(CRFS[0], CRFS[-1]),
            rng.choice([-1, 1], len(position)),
        )
        forth, back = (fit.excess(clip, crf, position + side * move) for side in (1, -1))
        position -= (
            0.16 * (1 - 0.8 * number / arguments.rounds) * np.clip((forth - back) / 2, -1.5, 1.5) * move
        )
        recent.append((forth + back) / 2)
        if number % 35 == 34 or number + 1 == arguments.rounds:
            print(
                f"round {number + 1}: {np.mean(recent[-35:]):+.2f}% {json.dumps(fit.params(position))}",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""Fits the thresholds that the papers on edge activity and pixel variation leave out.

The rule: at each QP, try every threshold on a grid, and take the one with the least

    J / J(full) + price * N / N(full)

J is the clip's RD cost, squared error + lambda * bits, N is the number of RD costs computed, and `full` is
the exhaustive decision. So doing without all of the search is worth a rise in J of `price`. J is noisy, so
QP - 2 and QP + 2 count too. No clock is read, and every machine gives the same table.
"""

import argparse
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import bitskip
from benchmarks.figures import markdown

PRICE = 0.02
QPS = (20, 28, 36, 44)
GRID = (0, *(round(2 ** (step / 2)) for step in range(10, 25)))  # 32 to 4,096, in steps of 41%
# The halves of edge activity are fitted each alone.
DECISIONS = {
    "edge_luma_threshold": "edge-luma",
    "edge_chroma_threshold": "edge-chroma",
    "variation_threshold": "variation",
}


class Trial(NamedTuple):
    cost: float  # J
    work: float  # N


def trial(frames: Sequence[bitskip.Frame], qp: int, **options: Any) -> Trial:
    with bitskip.Encoder(preset="reference", keyint=1, qp=qp, **options) as encoder:
        packets = [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()
    weight = 0.85 * 2 ** ((qp - 12) / 3)
    return Trial(
        sum(sum(packet.squared_error) + weight * 8 * packet.slice_bytes for packet in packets),
        sum(packet.counters["rd_costs"] for packet in packets),
    )


def best(trials: dict[int, Trial], price: float) -> int:
    """Takes J and N as shares of those of `full`. Of thresholds that do equally well, the lowest."""
    return min(sorted(trials), key=lambda threshold: trials[threshold].cost + price * trials[threshold].work)


def fit(frames: Sequence[bitskip.Frame], qp: int, price: float) -> list[str]:
    near = [other for other in (qp - 2, qp, qp + 2) if 0 <= other <= 51] or [qp]
    full = np.array([trial(frames, other, intra_decision="full") for other in near])

    def relative(**options: Any) -> Trial:
        return Trial(*np.mean([trial(frames, other, **options) for other in near] / full, axis=0))

    cells = [str(qp)]
    for option, decision in DECISIONS.items():
        trials = {threshold: relative(intra_decision=decision, **{option: threshold}) for threshold in GRID}
        threshold = best(trials, price)
        cost, work = trials[threshold]
        cells.append(f"{threshold} (J {cost - 1:+.2%}, N {work - 1:+.0%})")
    return cells


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.fit_thresholds",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("clip", help="an 8-bit clip; the encoder's defaults come from foreman")
    parser.add_argument("--qps", type=int, nargs="+", default=QPS)
    parser.add_argument("--price", type=float, default=PRICE, help=f"default: {PRICE}")
    arguments = parser.parse_args(words)
    try:
        frames = list(bitskip.read(arguments.clip, depth=8))
        rows = [fit(frames, qp, arguments.price) for qp in arguments.qps]
    except bitskip.BitskipError as error:
        parser.exit(1, f"{error}\n")
    print(markdown(["QP", *(f"`{option}`" for option in DECISIONS)], rows))


if __name__ == "__main__":
    main()

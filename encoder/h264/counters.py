"""Names what the compiled encoder counted in one picture."""

from collections import Counter
from typing import Any

KINDS = ("i4x4", "i8x8", "i16x16", "pcm", "inter", "skip")
SHAPES = ("16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4")


def picture_counters(
    work: dict[str, Any], bits: dict[str, Any], tally: dict[str, Any], slice_bytes: int, uses_abs: bool
) -> Counter[str]:
    counters = Counter(
        {
            "rd_costs": work["intra_rd_costs"] + work["inter_rd_costs"],
            "rd_costs.intra": work["intra_rd_costs"],
            "rd_costs.inter": work["inter_rd_costs"],
            "sads": work["sads"],
            "satds": work["satds"],
            **{f"bits.{name}": count for name, count in bits.items()},
            **{f"macroblocks.{name}": count for name, count in zip(KINDS, tally["kinds"], strict=False)},
            **{f"partitions.{name}": count for name, count in zip(SHAPES, tally["shapes"], strict=True)},
        }
    )
    for size, key in (
        ("4x4", "modes_4x4"),
        ("8x8", "modes_8x8"),
        ("16x16", "modes_16x16"),
        ("chroma", "chroma_modes"),
    ):
        counters.update({f"modes.{size}.{mode}": count for mode, count in enumerate(tally[key])})
    # Slice headers, padding and emulation prevention count as header, so that the classes add up.
    counters["bits.header"] += 8 * slice_bytes - sum(bits.values())
    if uses_abs:
        counters["abs.blocks"] = 16 * counters["macroblocks.i4x4"]
        counters["abs.skipped"] = tally["abs_skipped"]
    return +counters

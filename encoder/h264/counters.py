"""Names what the compiled encoder counted in one picture."""

from collections import Counter
from typing import Any

# For each array of the struct Tally, the keys of its entries.
KEYS = {
    "kinds": [
        f"macroblocks.{kind}" for kind in ("i4x4", "i8x8", "i16x16", "pcm", "inter", "skip", "skip", "direct")
    ],
    "shapes": [f"partitions.{size}" for size in ("16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4")],
    "modes_4x4": [f"modes.4x4.{mode}" for mode in range(9)],
    "modes_8x8": [f"modes.8x8.{mode}" for mode in range(9)],
    "modes_16x16": [f"modes.16x16.{mode}" for mode in range(4)],
    "chroma_modes": [f"modes.chroma.{mode}" for mode in range(4)],
}


def picture_counters(
    work: dict[str, int],
    bits: dict[str, int],
    tally: dict[str, Any],
    slice_bytes: int,
    abs_format: int,
    standard_bytes: int,
) -> Counter[str]:
    """`standard_bytes` is what the slices of an ABS I picture would take in the standard syntax, else 0."""
    counts = {
        "rd_costs": work["intra_rd_costs"] + work["inter_rd_costs"],
        "rd_costs.intra": work["intra_rd_costs"],
        "rd_costs.inter": work["inter_rd_costs"],
        "rd_area.inter": 4 * work["inter_rd_costs"] - 3 * work["quadrant_rd_costs"],
        **{name: work[name] for name in ("sads", "satds", "ssds", "transforms", "differences")},
        **{f"bits.{name}": count for name, count in bits.items()},
    }
    # Slice headers, padding and emulation prevention count as header, so that the classes add up.
    counts["bits.header"] += 8 * slice_bytes - sum(bits.values())
    for array, keys in KEYS.items():
        for key, count in zip(keys, tally[array], strict=True):
            counts[key] = counts.get(key, 0) + count
    if standard_bytes:
        counts["abs.blocks"] = 16 * counts["macroblocks.i4x4"] + 4 * counts["macroblocks.i8x8"] * (
            abs_format == 2
        )
        counts |= {
            "abs.skipped": tally["abs_skipped"],
            "abs.bytes": slice_bytes,
            "abs.standard_bytes": standard_bytes,
        }
    return Counter({key: count for key, count in counts.items() if count})

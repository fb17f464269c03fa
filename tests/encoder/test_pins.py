"""Holds the encoder to the very slices that it wrote before, so that no loss of compression goes unseen.

Pins of the preset `reference` are fixed for good: published figures are measured against it. The others may
move, with the measured gain in the commit. `python -m tests.encoder.test_pins` rewrites them.
"""

import functools
import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import bitskip
from tests.support.scene import noise, scene

PINS = Path(__file__).with_name("pins.json")
FIXED, MOVABLE = "fixed for good", "movable"
PRESETS = ("fast", "medium", "slow", "reference")
SLICE_TYPES = {"h264": (1, 5), "abs": (25, 29), "hevc": range(32)}


def varied_qp(frame):
    return bitskip.Choices(qp=28 + noise("qp", 5, 7) // 12)


def some_modes(frame):
    def mask(name, *shape):
        return noise(name, 1, np.prod(shape)).reshape(shape) > -40

    return bitskip.Choices(
        intra_sizes=mask("sizes", 5, 7, 3),
        inter_shapes=mask("shapes", 5, 7, 7),
        modes_4x4=mask("4x4", 20, 28, 9),
        modes_8x8=mask("8x8", 10, 14, 9),
        modes_16x16=mask("16x16", 5, 7, 4),
        chroma_modes=mask("chroma", 5, 7, 4),
    )


def least_sad(block):
    return min(sorted(block.predictions), key=lambda mode: abs(block.source - block.predictions[mode]).sum())


# Each is run with every preset. `depth`, `frames` and `cut` choose the clip.
WITH_EACH_PRESET = [
    {},
    {"qp": 14},
    {"qp": 42},
    {"keyint": 1, "frames": 2},
    {"profile": "high"},
    {"profile": "high", "keyint": 1, "frames": 2, "qp": 22},
    {"profile": "high10"},
    {"depth": 10},
    {"depth": 10, "qp": -8, "frames": 2},
    {"abs": True},
    {"abs": True, "keyint": 1, "frames": 2, "qp": 34},
    {"abs": True, "depth": 10, "frames": 3},
    {"slices": 3},
    {"bitrate": 120, "frames": 10},
    {"bitrate": 120, "frames": 10, "lookahead": 0},
    {"cabac": True, "bframes": 3, "b_adapt": False, "profile": "high"},
    {"codec": "hevc", "frames": 1},
    {"codec": "hevc", "frames": 1, "qp": 14},
    {"codec": "hevc", "frames": 1, "qp": 40},
]
# Each is run with `medium` and `reference`.
INTRA = {"keyint": 1, "frames": 2}
INTRA_METHODS = ("full", "joint", "edge", "edge-luma", "edge-chroma", "variation", "ranked")
WITH_TWO_PRESETS = [
    *({"intra_decision": name, **INTRA} for name in INTRA_METHODS),
    *({"intra_decision": name, "profile": "high", "abs": True, "frames": 2} for name in INTRA_METHODS),
    {"intra_decision": "edge", "edge_luma_threshold": 2000, "edge_chroma_threshold": 40, **INTRA},
    {"intra_decision": "variation", "variation_threshold": 3000, **INTRA},
    *({"me": name} for name in ("full", "diamond", "mvfast", "mvfast-reuse", "predictive")),
    *({"inter_decision": name} for name in ("full", "classes", "ranked")),
    {"refs": 2, "range": 4},
    {"qp": 0, "frames": 2},
    {"deblock": False, "frames": 3},
    {"keyint": 3},
    {"cut": 4},
    {"abs": True, "slices": 4, "frames": 3},
    {"bitrate": 400, "keyint": 1, "frames": 4},
    {"frame_decision": varied_qp, "frames": 3},
    {"frame_decision": varied_qp, "abs": True, "frames": 3},
    {"frame_decision": some_modes, "profile": "high", "frames": 3},
    {"block_decision": least_sad, "frames": 1},
    *({"codec": "hevc", "qp": 40, "frames": 2, "intra_decision": n} for n in ("full", "satd", "satd16")),
    {"codec": "hevc", "frames": 1, "slices": 2, "deblock": False},
]


def name_of(case):
    return " ".join(f"{key}={getattr(value, '__name__', value)}" for key, value in case.items())


CASES = {
    name_of(case): case
    for presets, changes in ((PRESETS, WITH_EACH_PRESET), (("medium", "reference"), WITH_TWO_PRESETS))
    for case in ({"preset": preset, **change} for preset in presets for change in changes)
}
clip = functools.cache(scene)


def pin_of(case):
    """The size and hash of the slice NAL units. Parameter sets are left out, as the level may change."""
    options = dict(case)
    frames = clip(**{key: options.pop(key) for key in ("depth", "frames", "cut") if key in options})
    kind = "abs" if case.get("abs") else case.get("codec", "h264")
    units = [unit.rstrip(b"\0") for unit in bitskip.encode(frames, **options).split(b"\0\0\1")[1:]]
    slices = [u for u in units if (u[0] >> 1 if kind == "hevc" else u[0] & 31) in SLICE_TYPES[kind]]
    assert len(slices) >= len(frames)
    return f"{sum(map(len, slices))} bytes, {hashlib.sha256(b''.join(slices)).hexdigest()[:16]}"


def group_of(case):
    return FIXED if case["preset"] == "reference" else MOVABLE


@pytest.mark.parametrize("name", CASES)
def test_the_slices_are_the_pinned_ones(name):
    assert pin_of(CASES[name]) == json.loads(PINS.read_text())[group_of(CASES[name])][name]


def rewrite():
    """Adds the pins of new cases and moves the movable ones."""
    old = json.loads(PINS.read_text())
    new = {FIXED: dict(old[FIXED]), MOVABLE: {}}
    for name, case in CASES.items():
        group, pin = group_of(case), pin_of(case)
        if (before := old[group].get(name)) != pin:
            print(f"{name}: {before or 'new'} -> {pin}")
        if new[group].setdefault(name, pin) != pin:
            sys.exit("The slices of `reference` are fixed for good. Nothing was written.")
    PINS.write_text(json.dumps(new, indent=1) + "\n")


if __name__ == "__main__":
    rewrite()

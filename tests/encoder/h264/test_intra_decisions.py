"""The rules of the two papers, on blocks small enough to work out by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bitskip.media.drawing import draw_clip
from tests.encoder.h264 import probe_encoder as probe
from tests.encoder.h264.clips import packets_of, total

W = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]])
LEFT, TOP, TOP_RIGHT, ALL = 1, 2, 4, 15


def members(bits):
    return {mode for mode in range(9) if bits >> mode & 1}


def activity(horizontal=0, vertical=0, diagonal=0):
    return {"horizontal": horizontal, "vertical": vertical, "diagonal": diagonal}


def test_the_ring_of_directions():
    ring = [8, 1, 6, 4, 5, 0, 7, 3]
    for place, mode in enumerate(ring):
        for steps in (1, 2, 3):
            assert members(probe.ring(mode, steps)) == {ring[place - steps], ring[(place + steps) % 8]}


def test_edge_activity_of_simple_blocks():
    left_half = np.array([[10, 10, 0, 0]] * 4, np.uint8)  # only `++--` along the top row: 4 * 20
    assert probe.edge_activity(left_half) == activity(vertical=80)
    assert probe.edge_activity(left_half.T.copy()) == activity(horizontal=80)
    assert probe.edge_activity(10 * np.eye(4, dtype=np.uint8)) == activity(diagonal=3 * 40)
    assert probe.edge_activity(np.full((8, 8), 77, np.uint8)) == activity()


@given(arrays(np.uint8, (4, 4)) | arrays(np.uint8, (8, 8)))
def test_edge_activity_is_read_off_the_whole_transform(block):
    matrix = W if len(block) == 4 else np.block([[W, W], [W, -W]])
    coefficients = np.abs(matrix @ block @ matrix.T)
    expected = activity(
        coefficients[1:, 0].sum(), coefficients[0, 1:].sum(), coefficients.diagonal()[1:].sum()
    )
    assert probe.edge_activity(block) == expected


@pytest.mark.parametrize(
    ("found", "closest", "added"),
    [
        (activity(20, 0, 29), 0, set()),  # 49 in all, below the threshold
        (activity(20, 0, 30), 0, {3, 4, 6, 8}),
        (activity(30, 100, 20), 0, set()),  # t = 0.5
        (activity(30, 100, 21), 0, {5, 7}),
        (activity(150, 100, 50), 0, {5, 7}),  # t = 2
        (activity(150, 100, 51), 0, {3, 4, 6, 8}),
        (activity(100, 40, 10), 1, set()),
        (activity(100, 40, 11), 1, {6, 8}),
        (activity(40, 10, 100), 3, set()),
        (activity(40, 11, 100), 4, {5, 6}),
        (activity(50, 60, 40), 5, set()),
        (activity(201, 60, 40), 7, {5, 4, 8, 1}),
        (activity(60, 50, 40), 6, set()),
        (activity(60, 51, 40), 8, {1, 3}),
        (activity(500, 500, 500), 2, set()),  # no direction was available
    ],
)
def test_edge_luma_candidates(found, closest, added):
    assert members(probe.edge_further_modes(found, closest, 50)) == added


@pytest.mark.parametrize(
    ("cb", "cr", "modes"),
    [
        (activity(90, 0, 0), activity(0, 8, 0), {0}),  # (98 + 1) >> 1 = 49
        (activity(90, 0, 0), activity(0, 9, 0), {0, 1}),
        (activity(90, 50, 0), activity(0, 50, 0), {0, 2}),
        (activity(90, 50, 60), activity(0, 50, 60), {0, 3}),
    ],
)
def test_edge_chroma_candidates(cb, cr, modes):
    assert members(probe.edge_chroma_modes(cb, cr, 50)) == modes


def test_border_variation():
    assert probe.border_variation(np.tile(np.arange(16, dtype=np.uint8), (16, 1))) == 2 * (4 + 8 + 12)
    assert probe.border_variation(np.indices((16, 16)).sum(axis=0).astype(np.uint8) % 2) == 96
    assert probe.border_variation(np.pad(np.full((8, 8), 5, np.uint8), 4)) == 5 * 32
    assert probe.border_variation(np.pad(np.full((6, 6), 5, np.uint8), 5)) == 0


def block_where(*equal):
    """All samples differ widely, except that each group of the paper's letters is made equal."""
    places = {letter: (1 + i // 4, 1 + i % 4) for i, letter in enumerate("abcdefghijklmnop")}
    places |= {letter: (0, 1 + i) for i, letter in enumerate("ABCDEFGH")}
    places |= {letter: (1 + i, 0) for i, letter in enumerate("IJKL")}
    area = np.zeros((5, 9), np.uint8)
    area[0, 1:], area[1:, 0] = 200 + 5 * np.arange(8), 150 + 9 * np.arange(4)
    for neighbour, *letters in equal:
        for letter in letters:
            area[places[letter]] = area[places[neighbour]]
    return area


@pytest.mark.parametrize(
    ("equal", "available", "mode"),
    [
        (["Aam", "Ddp"], ALL, 0),
        (["Iad", "Lmp"], ALL, 1),
        (["Dci", "Fhn"], ALL, 3),
        (["Abl", "Ieo"], ALL, 4),
        (["Ddp", "Abl"], ALL, 5),
        (["Lmp", "Ieo"], ALL, 6),
        (["Aam", "Fhn"], ALL, 7),
        (["Fhn", "Lm"], ALL, 3),  # no mode lies between these two, so the least decides
        (["Aam", "Fhn", "Dd"], ALL - TOP_RIGHT, 0),
        (["Aam", "Ddp", "Ieo"], LEFT, 6),  # only I and L are left
        (["Aam"], 0, 2),
    ],
)
def test_variation_4x4_direction(equal, available, mode):
    assert probe.variation_direction(block_where(*equal), available) == mode


def test_variation_16x16_direction():
    y, x = np.mgrid[:17, :17].astype(np.uint8)
    assert probe.variation_16x16(5 * x, 0b1111) == 0
    assert probe.variation_16x16(5 * y, 0b1111) == 1
    assert probe.variation_16x16(5 * (x + y), 0b1111) == 3
    assert probe.variation_16x16(5 * x, 0b0110) == 1
    assert probe.variation_16x16(5 * x, 0b0100) == 2


def counters_with(**options):
    return packets_of(draw_clip(96, 64, 1), preset="reference", **options)


def test_the_thresholds_can_be_set():
    only_16x16 = counters_with(intra_decision="variation", variation_threshold=10**6)
    only_4x4 = counters_with(intra_decision="variation", variation_threshold=0)
    assert total(only_16x16, "macroblocks.i16x16") == total(only_4x4, "macroblocks.i4x4") == 24
    assert total(counters_with(intra_decision="edge", edge_chroma_threshold=10**6), "modes.chroma.0") == 24
    few, many = (counters_with(intra_decision="edge", edge_luma_threshold=value) for value in (10**6, 0))
    assert total(few, "rd_costs") <= 24 * (2 + 4 + 16 * 3) < total(many, "rd_costs")


def test_the_halves_of_edge_activity_run_alone():
    assert (
        total(counters_with(intra_decision="edge-luma", edge_chroma_threshold=10**6), "modes.chroma.0") < 24
    )
    chroma_only = counters_with(intra_decision="edge-chroma", edge_luma_threshold=10**6)
    assert total(counters_with(), "rd_costs") - total(chroma_only, "rd_costs") <= 24 * 3


@given(st.integers(0, 51))
def test_the_intra_threshold_of_classes_follows_the_paper(qp):
    inside = np.interp(qp, [28, 32, 36, 40], [8643, 15463, 25089, 32209])
    expected = inside * 2 ** ((qp - min(max(qp, 28), 40)) / 3)
    assert probe.intra_threshold(qp, 8) == pytest.approx(expected)
    assert probe.intra_threshold(qp, 10) == pytest.approx(16 * expected)

"""Each distortion kernel against its definition in NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.picture import probe_kernels as probe
from tests.picture.textures import generators, texture

pytestmark = pytest.mark.usefixtures("each_instruction_set")
SHAPES = [(16, 16), (16, 8), (8, 16), (8, 8), (8, 4), (4, 8), (4, 4)]
depths = st.sampled_from([8, 8, 10])


def hadamard_sum(difference, size):
    matrix = np.array([[(-1) ** (i & j).bit_count() for j in range(size)] for i in range(size)])
    height, width = difference.shape
    tiles = difference.reshape(height // size, size, width // size, size).swapaxes(1, 2)
    return np.abs(matrix @ tiles @ matrix).sum()


@given(generators, depths)
def test_sad_satd_and_ssd(rng, depth):
    a, b = texture(rng, 16, 16, depth), texture(rng, 20, 37, depth)[1:, 3:]
    for shape, (width, height) in enumerate(SHAPES):
        difference = a[:height, :width].astype(int) - b[:height, :width]
        expected = np.abs(difference).sum(), hadamard_sum(difference, 4) / 2, (difference**2).sum()
        assert probe.distances(a, b, shape, depth) == expected


@given(generators, depths)
def test_four_candidates_at_once(rng, depth):
    source, reference = texture(rng, 16, 16, depth), texture(rng, 24, 27, depth)
    candidates = [reference[y:, x:] for y, x in rng.integers(0, 8, (4, 2))]
    for shape in range(len(SHAPES)):
        expected = [probe.distances(source, candidate, shape, depth)[0] for candidate in candidates]
        assert probe.sad_four(source, candidates, shape, depth) == expected


@given(generators, depths)
def test_satd_against_a_mean(rng, depth):
    source, (a, b) = texture(rng, 16, 16, depth), (texture(rng, 17, 21, depth)[1:, 3:] for _ in range(2))
    difference = source - ((a.astype(int) + b + 1) >> 1)[:, :16]
    for shape, (width, height) in enumerate(SHAPES):
        assert (
            probe.satd_of_mean(source, a, b, shape, depth) == hadamard_sum(difference[:height, :width], 4) / 2
        )


@given(generators, depths)
def test_8x8_hadamard(rng, depth):
    a, b = texture(rng, 16, 16, depth), texture(rng, 16, 19, depth)[:, 3:]
    difference = a.astype(int) - b
    assert probe.satd_8x8(a, b, depth) == (hadamard_sum(difference[:8, :8], 8) + 2) >> 2


@given(generators, depths, st.integers(1, 70), st.integers(1, 9))
def test_ssd_of_any_size(rng, depth, width, height):
    a, b = texture(rng, height, width, depth), texture(rng, height, width + 1, depth)[:, 1:]
    assert probe.plane_ssd(a, b, depth) == ((a.astype(int) - b) ** 2).sum()


def test_ssd_beyond_32_bits():
    black = np.zeros((2, 70_001), np.uint8)
    assert probe.plane_ssd(black, ~black, 8) == black.size * 255**2


@given(generators, depths)
def test_copy_and_average_write_their_block_only(rng, depth):
    a, b, before = (texture(rng, 17, 17 + i, depth) for i in range(3))
    for shape, (width, height) in enumerate(SHAPES):
        block = np.s_[:height, :width]
        actual, expected = before.copy(), before.copy()
        probe.copy_block(actual, a, shape, depth)
        expected[block] = a[block]
        assert np.array_equal(actual, expected)
        probe.average_blocks(actual, a, b, shape, depth)
        expected[block] = (a[block].astype(int) + b[block] + 1) >> 1
        assert np.array_equal(actual, expected)

"""Each H.264 SIMD kernel against its Python twin. Whole streams, judged by others, test the twins."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bitskip.picture import cpu
from tests.picture import probe_kernels as probe
from tests.picture.test_distortion import SHAPES, depths, hadamard_sum
from tests.picture.textures import generators, texture
from tests.support.instruction_sets import with_each_set

pytestmark = pytest.mark.skipif(cpu.available() == ["off"], reason="this processor has no SIMD kernels")


def agreed(work, *arrays):
    """What `work` returns, and makes of copies of the arrays, must not depend on the instruction set."""

    def outcome():
        copies = [array.copy() for array in arrays]
        return [work(*copies), *copies]

    plain, *others = with_each_set(outcome)
    for other in others:
        assert all(np.array_equal(*pair) for pair in zip(plain, other, strict=True))
    return plain[0]


@given(generators, st.sampled_from([("4x4", 9), ("8x8", 9), ("16x16", 4), ("chroma", 4)]))
def test_intra_prediction(rng, kind):
    name, modes = kind
    picture = texture(rng, 20, 64)
    for mode, available in itertools.product(range(modes), range(16)):
        agreed(lambda a, m=mode, s=available: probe.predict(name, a[2:, 5:], a[2:, 5:], m, s), picture)


@given(generators, depths, st.sampled_from([4, 8]), st.integers(0, 15))
def test_all_modes_at_once(rng, depth, size, available):
    place, source = texture(rng, 10, 21, depth)[1:, 3:], texture(rng, 4, 7, depth)
    predictions = agreed(lambda: probe.predict_all(size, place, available))
    for mode, prediction in enumerate(predictions):
        alone = np.zeros_like(prediction)
        probe.predict(f"{size}x{size}", alone, place, mode, available)
        assert np.array_equal(alone, prediction)
    blocks = np.stack([texture(rng, 4, 4, depth) for _ in range(9)])
    satds = agreed(lambda: probe.satd_all_4x4(source, blocks))
    assert satds == [hadamard_sum(source[:, :4].astype(int) - block, 4) / 2 for block in blocks]


@given(generators, depths, st.sampled_from(["4x4", "8x8", "blocks", "16x16", "chroma"]))
def test_transforms_even_of_illegal_levels(rng, depth, name):
    for bits in (1, 3, 6, 11, 15, 31):
        levels, dc = rng.integers(-(1 << bits), 1 << bits, (2, 256), np.int32)
        levels *= rng.random(256) < rng.random()
        factors = rng.integers(10, rng.choice([30, 500, 255 * 58]), 64, np.int32)
        arguments = levels, factors, rng.integers(11), rng.integers(1 << 16), dc << rng.integers(8)
        agreed(
            lambda a, rest=arguments: probe.add_residual(name, a[1:, 1:], *rest), texture(rng, 18, 19, depth)
        )


@given(generators, depths, st.sampled_from(SHAPES), st.booleans())
def test_interpolation(rng, depth, shape, average):
    source, target = texture(rng, 21, 64, depth)[2:, 3:], texture(rng, 18, 36, depth)
    for is_luma, fractions, (width, height) in ((True, 16, shape), (False, 64, np.array(shape) // 2)):
        for fraction in range(fractions):
            rest = source, width, height, fraction, average
            agreed(lambda a, luma=is_luma, rest=rest: probe.interpolate(luma, a[1:, 1:], *rest), target)


@given(
    generators,
    depths,
    st.integers(-128, 128),
    st.integers(-128, 128),
    st.integers(0, 8),
    st.integers(-128, 127),
)
def test_weights(rng, depth, first, second, shift, offset):
    weight = {"first": first, "second": second, "shift": shift, "offset": offset << depth - 8}
    other = texture(rng, 16, 16, depth)
    for size in [*SHAPES, (4, 2), (2, 4), (2, 2)]:
        agreed(lambda a, size=size: probe.weigh(a[1:, 1:], other, *size, weight), texture(rng, 18, 19, depth))


@given(generators, depths, st.sampled_from([16, 48]), st.sampled_from([2, 16, 22]))
def test_half_sample_planes(rng, depth, width, height):
    source = texture(rng, height + 5, width + 10, depth)[2:, 2:]
    halves = np.zeros((3, height + 1, width + 1), source.dtype)
    agreed(lambda planes: probe.make_half_samples(planes, source, width, height), halves)
    probe.make_half_samples(halves, source, width, height)
    for plane, fraction in zip(halves, (2, 8, 10), strict=True):
        block = np.zeros((2, 16), source.dtype)
        probe.interpolate(True, block, source, 16, 2, fraction, False)
        assert np.array_equal(block, plane[:2, :16])


@given(generators, st.sampled_from([0, 32765, -32768]))
def test_motion_comparison(rng, far):
    def motion(odds):
        vectors = rng.choice([-4, -3, 1, 3, 4, far], 64) * (rng.random(64) < odds)
        return (rng.integers(-1, 2, 8) * (rng.random(8) < odds)).astype(np.int8), vectors.astype(np.int16)

    for odds in (0.05, 0.2, 0.5):
        three = [motion(odds) for _ in range(3)]
        for y_limit in (2, 4):
            agreed(lambda arguments=(*three, y_limit): probe.compare_motion(*arguments))


@given(generators, depths, st.integers(0, 1))
def test_edge_filters(rng, depth, direction):
    for edge, strong in [(0, True), *itertools.product(range(4), [False])] * 3:
        thresholds = rng.integers(0, [1, 14, 18, 26, 256, 19, 1, 1], (3, 8)).astype(np.uint8)
        strengths = 0x04040404 if strong else int(rng.integers(1 << 32)) & 0x03030303

        def work(luma, chroma, rest=(edge, strengths, thresholds)):
            probe.filter_edge(direction, luma[4:, 4:], chroma[4:, 4:], *rest)

        agreed(work, texture(rng, 21, 21, depth), texture(rng, 13, 32, depth))


def keys_of(rng, count):
    keys = np.full(16, 0xFFFF, np.uint16)
    keys[:count] = np.where(rng.random(count) < 0.8, 16 * rng.integers(0, 65, count) + range(count), 0xFFFF)
    return keys


@given(generators, st.sampled_from([4, 8]), st.sampled_from([2, 3, 64, 1792]))
def test_weighing_modes(rng, size, floor):
    place = texture(rng, 12, 24)[2:, 3:]
    for available in range(16):
        agreed(lambda keys, s=available: probe.weigh_modes(size, keys, place, s, floor), keys_of(rng, 9))


@given(generators, st.sampled_from([(9, 16), (9, 64), (4, 128)]))
def test_merging_modes(rng, shape):
    blocks = np.ascontiguousarray(texture(rng, *shape))
    for mode in range(len(blocks)):
        for sad in abs(blocks.astype(int) - blocks[mode]).sum(axis=1).tolist():
            for limit in (sad, sad + 1):
                agreed(
                    lambda keys, m=mode, n=limit: probe.merge_modes(keys, blocks, m, n),
                    keys_of(rng, len(blocks)),
                )

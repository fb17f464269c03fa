"""Each SIMD kernel of HEVC against its Python twin, on inputs that reach the limits of its arithmetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bitskip.picture import cpu
from tests.picture import textures
from tests.picture.hevc import probe_kernels as probe
from tests.picture.textures import generators
from tests.support.instruction_sets import with_each_set

pytestmark = pytest.mark.skipif(cpu.available() == ["off"], reason="this processor has no SIMD kernels")
KEEP, UNI, BI = range(3)
transform_log2s = st.integers(2, 5)


@pytest.fixture(autouse=True, params=[8, 10])
def each_depth(request):
    probe.use_depth(request.param)


def texture(rng, height, width):
    return textures.texture(rng, height, width, probe.depth)


def agreed(kernel, *arguments, into, view=np.s_[...]):
    """Runs each set's kernel with a copy of `into` in place of `...`, and returns what it made of it."""

    def work():
        output = into.copy()
        kernel(*(output[view] if argument is ... else argument for argument in arguments))
        return output

    plain, *others = with_each_set(work)
    assert all(np.array_equal(plain, other) for other in others)
    return plain


def references_of(rng):
    references = texture(rng, 4, 352 if probe.depth == 8 else 176)
    references[1::2, 0] = references[::2, 0]  # both sides start with the corner
    return references


def levels_of(rng, size):
    return (rng.integers(-32768, 32768, (size, size)) >> rng.choice([0, 6, 13])).astype(np.int16)


@given(generators, st.integers(3, 5))
def test_smoothing(rng, log2):
    def smooth(references, used):
        probe.smooth(references, log2)
        used[:] = references[2:, : used.shape[1]]

    agreed(smooth, references_of(rng), ..., into=np.zeros((2, (2 << log2) + 1), np.uint16))


@given(generators, st.integers(2, 6), st.booleans())
def test_prediction(rng, log2, filter_edges):
    references, target = references_of(rng), texture(rng, 70, 70)
    for mode in range(35):
        agreed(probe.predict, ..., references, log2, mode, filter_edges and log2 < 5, into=target)


@given(generators, st.sampled_from([(2, 2), (3, 2), (3, 3), (4, 3), (5, 3), (6, 3)]))
def test_rating_all_modes(rng, sizes):
    agreed(
        probe.rate_modes,
        texture(rng, 64, 70),
        references_of(rng),
        *sizes,
        ...,
        into=np.zeros((64, 36), np.int32),
    )


@pytest.mark.parametrize(("log2", "limit"), [(2, 10), (3, 7), (4, 1), (5, 0)])
def test_the_modes_that_are_smoothed_are_those_of_the_standard(log2, limit):
    modes = [mode for mode in range(35) if mode != 1 and min(abs(mode - 10), abs(mode - 26)) > limit]
    assert probe.smoothed(log2) == sum(1 << mode for mode in modes)


@given(generators, st.integers(0, 4))
def test_the_inverse_transform_undoes_the_forward_one(rng, basis):
    log2 = max(basis + 1, 2)
    size, source, prediction = 1 << log2, texture(rng, 32, 40), texture(rng, 32, 48)
    empty = np.zeros((size, size), np.int16)
    residual = agreed(probe.subtract, source, prediction, log2, ..., into=empty)
    coefficients = agreed(probe.forward, basis, residual, ..., into=empty)
    restored = agreed(probe.inverse, basis, coefficients, size, size, ..., into=empty)
    # The integer matrices are not quite orthogonal.
    assert np.abs(restored - residual).max() <= 8 << probe.depth - 8


@given(generators, st.integers(0, 4))
def test_the_inverse_transform_of_a_corner(rng, basis):
    log2 = max(basis + 1, 2)
    coefficients, (width, height) = levels_of(rng, 1 << log2), 4 * rng.integers(1, (1 << log2 - 2) + 1, 2)
    coefficients[:, width:] = 0
    residual = agreed(probe.inverse, basis, coefficients, width, height, ..., into=coefficients)
    agreed(probe.add, ..., texture(rng, 32, 40), log2, residual, into=texture(rng, 34, 36))


@given(generators, transform_log2s, st.integers(-3, 8), st.sampled_from([40, 57, 72]))
def test_scaling(rng, log2, shift, step):
    levels, factors = levels_of(rng, 1 << log2), rng.integers(1, 256, 1024, np.uint8)
    agreed(probe.scale, levels, factors, step, shift, ..., into=levels)


@given(generators, transform_log2s, st.sampled_from([0, 2, 300]))
def test_finding_groups(rng, log2, limit):
    values = levels_of(rng, 1 << log2) * (rng.random((1 << log2, 1 << log2)) < 0.06)
    expected = sum(
        {1 << int(8 * (y // 4) + x // 4) for y, x in np.argwhere(np.abs(values.astype(int)) > limit)}
    )
    assert set(with_each_set(lambda: probe.find_groups(values, log2, limit))) == {expected}


@given(generators, transform_log2s, st.integers(6, 17), st.sampled_from([0, 2, 300]))
def test_dividing_a_group(rng, log2, shift, limit):
    values, places = levels_of(rng, 1 << log2), rng.permutation(16).astype(np.uint8)
    agreed(probe.divide_group, values, log2, places, 26214, shift, limit, ..., into=np.zeros(17, np.int32))


@given(generators, st.booleans(), st.booleans())
def test_edge_filters(rng, is_chroma, horizontal):
    for _ in range(8):
        limits = rng.integers(0, [65, 25, 2, 2], (4, 4)).astype(np.uint8)
        planes = np.stack([texture(rng, 24, 24) for _ in "uv"])
        agreed(probe.filter_edges, ..., is_chroma, horizontal, limits, into=planes, view=np.s_[:, 4:, 4:])


def worst_case(rng):
    """Each sample is the extreme that drives the half-sample filter to its limit, at every eighth place."""
    signs = np.tile([0, 1, 0, 1, 1, 0, 1, 0], 12)
    return ((signs[:, None] ^ signs ^ rng.integers(2)) * (2**probe.depth - 1)).astype(
        texture(rng, 1, 1).dtype
    )


@given(
    generators,
    st.booleans(),
    st.sampled_from([4, 8, 12, 16, 24, 32, 48, 64]),
    st.sampled_from([4, 8, 12, 64]),
)
def test_interpolation(rng, is_chroma, width, height):
    width, height, count = width >> is_chroma, height >> is_chroma, 1 + is_chroma

    def predict(results, sources, fractions):
        targets, kept = np.zeros((count, 64, 96), sources[0].dtype), np.zeros((64, 64), np.int16)
        for stage in (KEEP, UNI, BI):
            planes = [
                source[8 * stage + 4 :, 4:] if height < 64 else source[4:, 4 + stage :] for source in sources
            ]
            probe.interpolate(targets, planes, width, height, *fractions, stage, kept)
            made = [kept[:, 32 * i :] for i in range(count)] if stage == KEEP else targets
            results[stage] = [plane[:height, :width] for plane in made]

    half, some = 2 * count, rng.integers(1, 4 * count)
    for fractions in [(0, 0), (some, 0), (0, some), rng.integers(1, 4 * count, 2), (half, half)]:
        sources = [worst_case(rng) if rng.random() < 0.3 else texture(rng, 96, 96) for _ in range(count)]
        agreed(predict, ..., sources, fractions, into=np.zeros((3, count, height, width), int))


@given(generators, st.sampled_from([32, 64]), st.integers(1, 16))
def test_averaging_and_weighting(rng, width, height):
    target = texture(rng, 16, 64)
    agreed(probe.average, ..., texture(rng, 16, 70), texture(rng, 16, 80), width, height, into=target)
    weighting = rng.integers([-128, -128, -(2**22), 4], [256, 256, 2**22, 15]).astype(np.int32)
    agreed(probe.weigh, ..., levels_of(rng, 64), levels_of(rng, 64), width, height, weighting, into=target)


@given(generators, st.integers(1, 64), st.integers(1, 64), st.sampled_from([1, 79, 80, 81]))
def test_sample_adaptive_offset(rng, width, height, step):
    source, offsets = texture(rng, 67, 80)[1:, 1:], rng.integers(-31, 32, 4, np.int8)
    target, span = texture(rng, 64, 64), rng.choice([8, 16, 32, 64])
    agreed(probe.offset_bands, ..., source, span, height, rng.integers(32), offsets, into=target)
    agreed(probe.offset_edges, ..., source, span, height, step, offsets, into=target)
    agreed(
        probe.tally_edges,
        texture(rng, 64, 64),
        source,
        width,
        height,
        step,
        ...,
        into=np.ones((4, 2), np.int32),
    )

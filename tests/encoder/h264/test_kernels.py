"""The forward transforms, the quantiser and the bit counter, against plain formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bitskip.encoder.h264.parameters import PARAMETERS
from bitskip.encoder.h264.residual.quantisers import CLASSES_8X8, FORWARD_4X4, FORWARD_8X8
from tests.encoder.h264 import probe_encoder as probe
from tests.support.instruction_sets import with_each_set

CORE_4 = np.array([[1, 1, 1, 1], [2, 1, -1, -2], [1, -1, -1, 1], [1, -2, 2, -1]])
EVEN = np.array([[8, 8, 8, 8], [8, 4, -4, -8], [8, -8, -8, 8], [4, -8, 8, -4]])
ODD = np.array([[12, 10, 6, 3], [10, -3, -12, -6], [6, -12, 3, 10], [3, -6, 10, -12]])
CORE_8 = (
    np.stack([np.hstack([EVEN, EVEN[:, ::-1]]), np.hstack([ODD, -ODD[:, ::-1]])], axis=1).reshape(8, 8) / 8
)
ZIGZAG = [0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15]

PLAIN = {name: entry[0] for name, entry in PARAMETERS.items() if isinstance(entry, tuple)}

pytestmark = pytest.mark.usefixtures("each_instruction_set")


def two_blocks(depth, data):
    samples = st.integers(0, 2**depth - 1) | st.sampled_from([0, 2**depth - 1])
    return data.draw(arrays(np.uint8 if depth == 8 else np.uint16, (2, 8, 8), elements=samples))


@given(st.sampled_from([8, 10]), st.data())
def test_the_transforms_are_their_matrices(depth, data):
    source, prediction = two_blocks(depth, data)
    single, four, large = probe.transforms(source, prediction, depth)
    error = source.astype(int) - prediction
    expected = CORE_4 @ error.reshape(2, 4, 2, 4).swapaxes(1, 2).reshape(4, 4, 4) @ CORE_4.T
    assert np.array_equal(single, expected[0])
    assert np.array_equal(four, expected)
    assert np.abs(large - CORE_8 @ error @ CORE_8.T).max() < 12  # its halves and quarters are rounded down


@given(st.integers(0, 2**32), st.integers(0, 63), st.sampled_from(["4x4", "ac", "dc"]))
def test_the_dead_zone_quantiser(seed, qp, kind):
    rng = np.random.default_rng(seed)
    limits = 130_944 >> rng.integers(0, 17, (4, 1))
    coefficients = rng.integers(-limits, limits + 1, (4, 16)).astype(np.int32)
    classes = [0] * 16 if kind == "dc" else np.tile([0, 2, 0, 2, 2, 1, 2, 1], 2)
    scaled = np.abs(coefficients.astype(int)) * np.take(FORWARD_4X4[qp % 6], classes)
    shift, extra = 15 + qp // 6, kind == "dc"
    expected = np.sign(coefficients) * np.minimum(
        scaled + (round(2**shift / 3) << extra) >> shift + extra, 2063
    )
    expected[:, 0] *= kind != "ac"

    significant, levels, nonzero = probe.quantised(coefficients, qp, kind, PLAIN | {"max_level": 2063})
    assert levels == expected[0].tolist()
    assert significant == sum(1 << place for place, i in enumerate(ZIGZAG[kind == "ac" :]) if levels[i])
    assert nonzero == sum(1 << block for block in range(4) if expected[block].any())


@given(
    arrays(np.int32, 64, elements=st.integers(-900, 900) | st.integers(-65_472, 65_472)), st.integers(0, 63)
)
def test_the_8x8_quantiser(coefficients, qp):
    scales = np.take(FORWARD_8X8[qp % 6], np.tile(CLASSES_8X8, (2, 2))).ravel()
    shift = 16 + qp // 6
    expected = np.sign(coefficients) * (np.abs(coefficients) * scales + 2 * round(2**shift / 6) >> shift)
    tuning = PLAIN | {"max_level": 2**17 - 1}
    significant, levels = probe.quantised_8x8(coefficients, qp, tuning)
    assert levels == expected.tolist()
    assert significant == sum(1 << i for i in range(64) if levels[i])


@given(st.sampled_from([8, 10]), st.data())
def test_the_8x8_transform_rounds_as_its_twin_does(depth, data):
    blocks = two_blocks(depth, data)
    plain, *others = with_each_set(lambda: probe.transforms(*blocks, depth)[2])
    assert all(np.array_equal(plain, other) for other in others)


levels = st.sampled_from([0, 0, 1, -1]) | st.integers(-40, 40) | st.integers(-(2**17), 2**17 - 1)


@given(
    st.lists(arrays(np.int32, 16, elements=levels), min_size=8, max_size=8),
    st.sampled_from([4, 15, 16]),
    st.integers(0, 3),
)
def test_rdo_counts_the_bits_that_are_written(blocks, size, table):
    for block in blocks:
        block[1] = block[1] or 1
        counted, written = probe.counted_and_written_bits(block, size, 4 if size == 4 else table)
        assert counted == written

"""Motion search against brute force in NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip.bitstream.rbsp import Bits
from bitskip.encoder.h264.sequence import SequenceEncoder
from bitskip.encoder.options import MOTION_SEARCHES
from tests.encoder.h264 import probe_encoder as probe
from tests.encoder.h264.clips import CONTENTS, moved, picture

SIZES = [(16, 16), (16, 8), (8, 16), (8, 8), (8, 4), (4, 8), (4, 4)]
MARGIN = 32
partitions = st.sampled_from(
    [
        (y + x // 4, shape)
        for shape, (w, h) in enumerate(SIZES)
        for y in range(0, 16, h)
        for x in range(0, 16, w)
    ]
)
vectors = st.tuples(st.integers(-200, 200), st.integers(-200, 200))


class Scene:
    """A picture of 3 x 3 macroblocks, ready to be searched in the two before it."""

    def __init__(self, frames, **options):
        sequence = SequenceEncoder(bitskip.Options(keyint=0, refs=2, **options), frames[0], True)
        done = [job().reconstruction for frame in frames[:-1] for job in sequence.push(frame, 0)]
        self.references = [np.pad(frame.y.astype(int), MARGIN, "edge") for frame in reversed(done)]
        (job,) = sequence.push(frames[-1], 0)
        self.source, self.coder = frames[-1].y, job.coder(0)[0]
        self.coder.code_slice(Bits(1, 8), sequence.setup.options.qp, 0, 0, 0)

    def sad(self, address, block, shape, ref_idx, dx, dy):
        (width, height), (x, y) = SIZES[shape], origin(address, block)
        reference = self.references[ref_idx][MARGIN + y + dy :, MARGIN + x + dx :]
        return np.abs(reference[:height, :width] - self.source[y : y + height, x : x + width]).sum()


def origin(address, block):
    return 16 * (address % 3) + 4 * (block % 4), 16 * (address // 3) + 4 * (block // 4)


def moving(seed, content):
    rng = np.random.default_rng(seed)
    first = picture(rng, content, 48, 48)
    return [first, moved(rng, first), moved(rng, first)]


def price(search_price, difference):
    return (search_price * (2 * (2 * abs(difference) + 1).bit_length() - 1) + 8) >> 4


@pytest.mark.usefixtures("each_instruction_set")
@given(
    st.integers(0, 999),
    st.sampled_from(CONTENTS),
    st.integers(0, 8),
    partitions,
    vectors,
    st.integers(1, 10),
    st.integers(0, 51),
)
def test_full_search_equals_brute_force(seed, content, address, partition, neighbours, span, qp):
    scene, ref_idx = Scene(moving(seed, content), me="full", range=span, qp=qp), seed % 2
    predicted, window, best, search_price, _ = probe.searched(
        scene.coder, address, *partition, ref_idx, neighbours
    )
    assert span <= window["right"] - window["left"] <= 2 * span
    cost, y, x = min(
        (
            scene.sad(address, *partition, ref_idx, x, y)
            + price(search_price, 4 * x - predicted["x"])
            + price(search_price, 4 * y - predicted["y"]),
            y,
            x,
        )
        for y in range(window["top"], window["bottom"] + 1)
        for x in range(window["left"], window["right"] + 1)
    )
    assert best == {"x": 4 * x, "y": 4 * y, "cost": cost}


@pytest.mark.usefixtures("each_instruction_set")
def test_costs_beyond_16_bits():
    black, white = (
        bitskip.Frame(*(np.full((n, n), value, np.uint8) for n in (48, 24, 24))) for value in (0, 255)
    )
    scene = Scene([black, black, white], me="full", qp=51, preset="reference")
    _, _, best, search_price, _ = probe.searched(scene.coder, 4, 0, 0, 0, (0, 0))
    assert best == {"x": 0, "y": 0, "cost": scene.sad(4, 0, 0, 0, 0, 0) + 2 * price(search_price, 0)}


@given(
    st.integers(0, 999),
    st.lists(st.tuples(st.sampled_from([3, 4, 4]), partitions, st.integers(0, 1)), min_size=5),
)
def test_a_reused_sad_equals_a_fresh_one(seed, searches):
    scene = Scene(moving(seed, "patches"), me="mvfast-reuse")
    whole = [(0, 0), (4, 0), (0, -4), (-64, 8), (12, 64)]
    positions = [*whole, (1, -2), (50, 0), (-51, 1)]  # the last two share an entry of the store
    for address, partition, ref_idx in searches:
        *_, sads = probe.searched(scene.coder, address, *partition, ref_idx, (seed % 17, 0), positions)
        reused, fresh = zip(*sads, strict=True)
        assert reused == fresh
        assert list(reused[:5]) == [scene.sad(address, *partition, ref_idx, x // 4, y // 4) for x, y in whole]


def shift_found(me, shift):
    """By the whole-sample stage of a search, in quarter samples."""
    y, x = np.mgrid[:48, :48]
    hills = [
        (128 + 60 * np.sin((x + dx) / 7) + 60 * np.cos((y + dy) / 6)).astype(np.uint8)
        for dx, dy in [(0, 0)] * 2 + [shift]
    ]
    grey = np.full((24, 24), 128, np.uint8)
    scene = Scene([bitskip.Frame(luma, grey, grey) for luma in hills], me=me, qp=10)
    best = probe.searched(scene.coder, 4, 0, 0, 0, (0, 0))[2]
    return best["x"], best["y"]


@pytest.mark.parametrize("me", MOTION_SEARCHES)
def test_every_search_finds_a_plain_shift(me):
    assert shift_found(me, (5, -3)) == (20, -12)


@pytest.mark.usefixtures("each_instruction_set")
@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("quarters", [-13, -6, -5, 2, 3, 19, 21])
def test_the_predictive_search_guesses_the_fraction(axis, quarters):
    assert shift_found("predictive", np.eye(2)[axis] * quarters / 4)[axis] == quarters


@given(
    st.integers(0, 999), st.sampled_from([0, 4, 8]), partitions, st.integers(-96, 28), st.integers(-96, 28)
)
def test_stored_half_samples_give_what_the_decoder_interpolates(seed, address, partition, x, y):
    frames = moving(seed, "noise")
    stored, fresh = (Scene(frames[1:], preset=preset, qp=0) for preset in ("medium", "fast"))
    assert np.array_equal(stored.references, fresh.references)  # I_PCM
    blocks = [probe.fraction_block(scene.coder, address, *partition, x, y) for scene in (stored, fresh)]
    assert blocks[0] == blocks[1]

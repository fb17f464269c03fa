"""A user's decisions are obeyed, and whatever they return the stream is legal or the error clear."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip import BlockType, Choices, testing
from bitskip.conformance.fuzzing.decisions import RandomChoices
from bitskip.media.drawing import draw_clip
from bitskip.testing import assert_round_trip, clips
from tests.encoder.h264.clips import judge, packets_of, stream_of

FRAMES = list(draw_clip(56, 40, 3))  # 4 x 3 macroblocks, the last of them cropped
ONLY_4X4 = [True, False, False]


def blocks_with(choices, **options):
    return [frame.blocks for frame in judge(packets_of(FRAMES, frame_decision=lambda _: choices, **options))]


@pytest.mark.parametrize("nothing", [None, Choices()])
def test_no_choices_change_nothing(nothing):
    """But the level, whose estimate allows for a function that lowers the QP."""
    plain = stream_of(packets_of(FRAMES, level="3"))
    assert stream_of(packets_of(FRAMES, level="3", frame_decision=lambda _: nothing)) == plain


@pytest.mark.parametrize("grid", [(12, 16), (10, 14)])
def test_each_block_gets_its_own_mode(grid):
    modes = np.random.default_rng(0).integers(0, 9, grid)
    blocks = blocks_with(Choices(intra_sizes=ONLY_4X4, modes_4x4=np.eye(9, dtype=bool)[modes]))[0]
    assert np.array_equal(blocks.intra_mode[1:10, 1:14], modes[1:10, 1:14])
    assert blocks.intra_mode[0, 0] == 2  # the only one that needs no neighbours


def test_sizes_and_macroblock_modes():
    sizes = np.random.default_rng(0).integers(0, 3, (3, 4))
    choices = Choices(
        intra_sizes=np.eye(3, dtype=bool)[sizes],
        modes_8x8=np.arange(9) == 1,
        modes_16x16=np.arange(4) == 1,
        chroma_modes=np.arange(4) == 1,
    )
    blocks = blocks_with(choices, profile="high")[0]
    assert np.array_equal(blocks.partition[::4, ::4, 0], 4 << sizes)
    assert (blocks.intra_mode[::4, 4::4][sizes[:, 1:] > 0] == 1).all()
    assert (blocks.chroma_mode[:, 4:] == 1).all()


def test_each_macroblock_gets_its_own_qp():
    qp = np.random.default_rng(0).integers(10, 26, (3, 4))
    assert np.array_equal(blocks_with(Choices(qp=qp))[0].qp[::4, ::4], qp)


@pytest.mark.parametrize("decision", ["full", "classes", "ranked"])
@pytest.mark.parametrize(
    ("shape", "size"), list(enumerate([(16, 16), (16, 8), (8, 16), (8, 8), (8, 4), (4, 8), (4, 4)]))
)
def test_inter_shapes(decision, shape, size):
    choices = Choices(inter_shapes=np.arange(7) == shape, intra_sizes=[False] * 3)
    blocks = blocks_with(choices, inter_decision=decision, qp=16)[1]
    assert {tuple(found) for found in blocks.partition[blocks.type != BlockType.SKIP]} == {size}


@given(clips(most_frames=3), st.integers(0, 2**32), st.sampled_from([0, 20, 70]), st.data())
def test_any_choices_give_a_legal_stream(frames, seed, percent_kept, data):
    decide = RandomChoices(seed, 60, percent_kept)
    assert_round_trip(frames, data.draw(testing.options(codec="h264", frame_decision=decide)))


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({"qp": 30}, "must return Choices or None, not dict"),
        (Choices(qp=52), "qp must be from 0 to 51, not 52"),
        (Choices(qp=np.full((3, 4), -1)), "qp must be from 0 to 51, not -1"),
        (Choices(qp=np.full((3, 4), 2**32 + 5)), "qp must be from 0 to 51"),
        (Choices(qp=np.full((3, 4), 30.0)), "whole numbers, not float64"),
        (Choices(qp=np.full((4, 3), 30)), "3 rows and 4 columns of 16x16 blocks"),
        (Choices(qp=[[1, 2], [3]]), "qp is not an array"),
        (Choices(modes_4x4=[0, 1, 2]), "booleans with a last axis of 9"),
        (Choices(modes_4x4=np.ones((3, 4, 9), bool)), "12 rows and 16 columns of 4x4 blocks"),
        (Choices(intra_sizes=True), "booleans with a last axis of 3"),
        (Choices(qp=30, qp_offset=1), "Choices.qp and qp_offset cannot both"),
        (Choices(qp_offset=np.nan), "qp_offset must be from -51 to 51, not nan"),
        (Choices(qp_offset="3"), "qp_offset must hold numbers"),
        (Choices(lambda_scale=0), "lambda_scale must be from 0.0625 to 16, not 0"),
        (Choices(kind="IDR"), "kind must be one of I, P, B, not 'IDR'"),
        (Choices(kind="B"), "has no B pictures; set bframes"),
        (Choices(vectors=[1, 2, 3]), "a last axis of x and y"),
        (Choices(vectors=np.zeros((4, 3, 2))), "vectors must cover"),
        (Choices(vectors=[0, 0], vector_use=True), "vector_use must be one of candidates, refined, forced"),
        (Choices(luma_modes=[True] * 35), "luma_modes applies to HEVC only"),
    ],
)
def test_bad_choices_are_explained(returned, message):
    with pytest.raises(bitskip.OptionError, match=message):
        packets_of(FRAMES, frame_decision=lambda _: returned)


def test_a_qp_map_and_a_bit_rate_exclude_each_other():
    with pytest.raises(bitskip.OptionError, match="cannot both"):
        packets_of(FRAMES, bitrate=100, frame_decision=lambda _: Choices(qp=30))


def test_a_block_decision_sees_the_reconstructed_neighbours():
    seen = []

    def horizontal(block):
        seen.append(block)
        return 1

    options = {"frame_decision": lambda _: Choices(intra_sizes=ONLY_4X4), "block_decision": horizontal}
    blocks = judge(packets_of(FRAMES[:1], qp=30, **options))[0].blocks
    assert (blocks.intra_mode[:, 1:] == 1).all()
    assert len(seen) == 12 * 16
    assert (seen[0].above, seen[0].left, seen[0].corner, list(seen[0].predictions)) == (None, None, None, [2])
    unfiltered = blocks.unfiltered[0]
    for block in (block for block in seen if 0 < block.x < 56 and 0 < block.y < 40):
        x, y = block.x, block.y
        assert np.array_equal(block.source, FRAMES[0].y[y : y + 4, x : x + 4])
        assert np.array_equal(block.above[:4], unfiltered[y - 1, x : x + 4])
        assert np.array_equal(block.left, unfiltered[y : y + 4, x - 1])
        assert np.array_equal(block.predictions[1], blocks.prediction[0][y : y + 4, x : x + 4])
        assert (block.corner, block.qp, block.frame) == (unfiltered[y - 1, x - 1], 30, 0)


@pytest.mark.parametrize("modes", [[], range(9), np.array([3, 8]), {0}, np.int64(5)], ids=repr)
def test_a_block_decision_may_return_any_collection_of_modes(modes):
    judge(packets_of(FRAMES, abs=True, block_decision=lambda _: modes), abs=True)


@pytest.mark.parametrize(
    "modes", [None, 9, [-1], "2", [1.0], [True] * 9, np.ones(9, bool), np.eye(2, dtype=int)], ids=repr
)
def test_bad_modes_name_the_block(modes):
    with pytest.raises(bitskip.OptionError, match=r"block_decision, frame 0, block at \("):
        packets_of(FRAMES, block_decision=lambda _: modes)


@pytest.mark.parametrize("hook", ["frame_decision", "block_decision"])
def test_an_exception_reaches_the_caller(hook):
    with pytest.raises(ZeroDivisionError):
        packets_of(FRAMES, **{hook: lambda _: 1 / 0})

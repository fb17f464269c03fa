"""P and B pictures: syntax that no encoder would choose, block data, traces, and lost pictures."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.bitstream.hevc import units
from bitskip.bitstream.nal import START_CODE, split_units, unescape
from bitskip.picture.blocks import BlockType
from bitskip.picture.errors import BitskipWarning
from tests.decoder.hevc.test_damage import outcome
from tests.support.hevc_noise import COUNTS, noise_stream
from tests.support.hevc_streams import Witness, decode, decode_until_error
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.x265 import x265_stream

seeds = st.integers(0, 2**32)
LUMA_TAPS = [[0, 0, 0, 64, 0, 0, 0, 0], [-1, 4, -10, 58, 17, -5, 1, 0], [-1, 4, -11, 40, 40, -11, 4, -1]]
CHROMA_TAPS = [[0, 64, 0, 0], [-2, 58, 10, -2], [-4, 54, 16, -2], [-6, 46, 28, -4], [-4, 36, 36, -4]]


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_ffmpeg_reads_noise_alike(seed):
    pps = {"pps_cb_qp_offset": seed % 7, "pps_cr_qp_offset": -(seed % 5)}
    stream, witness = noise_stream(seed, pps=pps), Witness()
    frames = decode(stream, conceal=True, _observer=witness, threads=3)
    assert [frame.coding.order_count for frame in frames] == sorted(COUNTS)
    if witness.features:
        stream = noise_stream(
            seed, {"sample_adaptive_offset_enabled_flag": 0}, pps | {"constrained_intra_pred_flag": 0}
        )
        frames = decode(stream, conceal=True)
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


def interpolated(references, indices, vectors, depth, half):
    """8.5.3.3.3 for each sample, from its own picture and vector. `half` has the taps up to 1/2."""
    taps = np.array([*half, *(row[::-1] for row in half[-2:0:-1])])
    (whole_x, whole_y), (part_x, part_y) = np.divmod(np.moveaxis(vectors.astype(int), -1, 0), len(taps))
    y, x = np.indices(indices.shape)
    steps = np.arange(taps.shape[1]) + 1 - taps.shape[1] // 2
    rows = ((y + whole_y)[..., None] + steps).clip(0, y.max())
    columns = ((x + whole_x)[..., None] + steps).clip(0, x.max())
    patches = references[indices[..., None, None], rows[..., None], columns[..., None, :]]
    across = (patches * taps[part_x][..., None, :]).sum(-1) >> depth - 8
    return (across * taps[part_y]).sum(-1) >> 6


@settings(max_examples=settings().max_examples // 10)
@given(seeds)
def test_the_exported_vectors_give_the_exported_prediction(seed):
    stream = noise_stream(
        seed, {"conformance_window_flag": 0}, {"weighted_pred_flag": 0, "weighted_bipred_flag": 0}
    )
    frames = sorted(decode(stream, conceal=True, blocks=True), key=lambda frame: frame.coding.index)
    assert any((frame.blocks.vectors % 4).any() for frame in frames)
    for frame in frames[1:]:
        blocks, top = frame.blocks, 2**frame.depth - 1
        is_inter = np.isin(blocks.type, [BlockType.INTER, BlockType.SKIP])
        assert np.array_equal(is_inter, (blocks.references >= 0).any(-1))
        assert np.array_equal(is_inter, blocks.intra_mode < 0)
        assert not blocks.vectors[blocks.references < 0].any()
        for plane, (span, taps) in enumerate([(4, LUMA_TAPS), (2, CHROMA_TAPS), (2, CHROMA_TAPS)]):
            references = np.stack([other.planes[plane] for other in frames])
            indices, vectors = (
                one.repeat(span, 0).repeat(span, 1) for one in (blocks.references, blocks.vectors)
            )
            used = (indices >= 0).sum(-1)
            total = sum(
                interpolated(references, indices[..., side], vectors[..., side, :], frame.depth, taps)
                * (indices[..., side] >= 0)
                for side in range(2)
            )
            shift = 13 - frame.depth + used
            expected = ((total + (1 << shift - 1)) >> shift).clip(0, top)
            assert np.array_equal(blocks.prediction[plane][used > 0], expected[used > 0])
            summed = (blocks.prediction[plane].astype(int) + blocks.residual[plane]).clip(0, top)
            assert np.array_equal(summed, blocks.unfiltered[plane])


@pytest.fixture(scope="module")
def pyramid():
    """Its NAL units, the places of its slices among them, and its frames in decoding order."""
    stream = x265_stream(
        count=14, keyint=8, min_keyint=8, bframes=3, b_adapt=0, rect=1, amp=1, ctu=16, weightb=1
    )
    data = [START_CODE + unit.data for unit in split_units(stream)]
    slices = [place for place, unit in enumerate(data) if units.unit_type(unit[3:]) in units.SLICES]
    return data, slices, sorted(decode(stream), key=lambda frame: frame.coding.index)


def test_partitions_tile_the_picture_and_hold_one_motion_each(pyramid):
    frames = decode(b"".join(pyramid[0]), blocks=True)
    assert {frame.coding.kind for frame in frames} == set("IPB")
    assert any((frame.blocks.partition[..., 0] != frame.blocks.partition[..., 1]).any() for frame in frames)
    for blocks in (frame.blocks for frame in frames):
        is_covered = np.zeros(blocks.type.shape, bool)
        while not is_covered.all():
            y, x = np.argwhere(~is_covered)[0]
            width, height = blocks.partition[y, x] // 4
            area = np.s_[y : y + height, x : x + width]
            for values in (blocks.partition, blocks.vectors, blocks.references):
                assert (values[area] == values[y, x]).all()
            assert not is_covered[area].any()
            is_covered[area] = True


def test_the_trace_accounts_for_every_bit(pyramid):
    stream, witness = b"".join(pyramid[0]), Witness(traces=True)
    decode(stream, _observer=witness)
    names = {element.name for report in witness.units for element in report.elements}
    assert names >= {"cu_skip_flag", "merge_idx", "inter_pred_idc", "abs_mvd_minus2", "luma_offset_l0"}
    for unit, report in zip(split_units(stream), witness.units, strict=True):
        bits = "".join(element.bits for element in report.elements)
        assert bits == "".join(f"{byte:08b}" for byte in unescape(unit.data))


def in_output_order(frames):
    return sorted(frames, key=lambda frame: frame.coding.order_count)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_lost_reference_picture_is_named_or_made_up(pyramid, threads):
    data, slices, frames = pyramid
    stream = b"".join(data[: slices[1]] + data[slices[2] :])
    kept, error = decode_until_error(stream, threads=threads)
    assert_same_pictures(kept, frames[:1])
    assert (error.frame, error.reason) == (1, "a reference picture is missing before this one")
    mended = decode(stream, threads=threads, conceal=True)
    assert [frame.coding.order_count for frame in mended] == list(range(14))
    [made_up] = [frame for frame in mended if frame.coding.concealed]
    assert made_up.coding.order_count == frames[1].coding.order_count
    assert_same_pictures([made_up], frames[:1])
    assert_same_pictures(mended[8:], in_output_order(frames)[8:])


@pytest.mark.parametrize("threads", [1, 3])
def test_a_cut_reference_picture_is_concealed_for_those_that_follow(pyramid, threads):
    data, slices, frames = pyramid
    data = [unit[: len(unit) // 2] if place == slices[1] else unit for place, unit in enumerate(data)]
    kept, error = decode_until_error(b"".join(data), threads=threads)
    assert (len(kept), error.frame) == (1, 1)
    mended = decode(b"".join(data), threads=threads, conceal=True)
    assert mended[4].coding.concealed == tuple(range(error.macroblock, 30))
    assert np.array_equal(mended[4].y[-16:], frames[0].y[-16:])
    assert_same_pictures(mended, decode(b"".join(data), threads=1, conceal=True))


def test_a_stream_that_starts_between_key_frames_leaves_out_what_it_cannot_decode(pyramid):
    data, slices, frames = pyramid
    with pytest.warns(BitskipWarning, match="left out: 7"):
        late = decode(b"".join(data[: slices[0]] + data[slices[1] :]))
    assert_same_pictures(late, in_output_order(frames)[8:])


@given(
    st.booleans(),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=2)), min_size=1, max_size=4),
)
@pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
def test_mutations_give_the_same_frames_and_error_whatever_the_threads(pyramid, conceal, edits):
    stream = bytearray(b"".join(pyramid[0]))
    for place, length, replacement in edits:
        start = int(place * len(stream))
        stream[start : start + length] = replacement
    assert outcome(stream, threads=1, conceal=conceal, blocks=True) == outcome(
        stream, threads=3, conceal=conceal
    )

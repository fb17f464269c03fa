"""The encoder's reconstruction equals our decoder's pictures and FFmpeg's."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bitskip.conformance.fuzzing.round_trip import FFMPEG
from bitskip.encoder.hevc.sequence import zero_words
from bitskip.encoder.options import PRESETS
from bitskip.encoder.stream import Encoder
from bitskip.media.drawing import draw_clip
from bitskip.picture.blocks import BlockType
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import Display, Frame
from bitskip.testing import assert_round_trip, clips, options
from tests.picture.textures import texture
from tests.support.files import noise_frame
from tests.support.hevc_streams import Witness, decode
from tests.support.instruction_sets import with_each_set
from tests.support.scene import scene


def patchwork(rng, height, width, depth):
    """Several textures in one plane, so that all block sizes meet."""
    plane = texture(rng, height, width, depth)
    for _ in range(rng.integers(4)):
        patch = plane[rng.integers(height) :, rng.integers(width) :]
        patch[:] = texture(rng, *patch.shape, depth)
    return plane


def drawn_frame(rng, width, height, depth=8):
    return Frame(*(patchwork(rng, height // scale, width // scale, depth) for scale in (1, 2, 2)), depth)


def encode(frames, **changes):
    with Encoder(codec="hevc", reconstruct=True, **changes) as encoder:
        packets = [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()
    return b"".join(packet.data for packet in packets), packets


def rd_cost(packets, qp):
    return sum(
        sum(packet.squared_error) + 0.57 * 2 ** ((qp - 12) / 3) * 8 * packet.slice_bytes for packet in packets
    )


@given(st.sampled_from([8, 8, 9, 10]), st.data())
def test_all_three_agree(depth, data):
    clip = data.draw(clips(frames=1, largest=140, depth=depth))
    drawn = data.draw(options(codec="hevc", depth=depth, frame_decision=None))
    trip = assert_round_trip(clip, drawn)
    [frame], [packet], [decoded] = clip, trip.packets, trip.frames
    width, height = frame.width, frame.height
    assert FFMPEG in trip.judges
    assert (decoded.blocks.qp == drawn.qp).all()
    assert decoded.coding.size == packet.slice_bytes
    assert decoded.coding.slices == min(drawn.slices, -(-width // 64) * -(-height // 64))
    errors = [(a.astype(int) - b) ** 2 for a, b in zip(frame.planes, decoded.planes, strict=True)]
    assert packet.squared_error == tuple(error.sum() for error in errors)
    step = 2 ** ((drawn.qp - 4) / 6 + depth - 8)
    assert errors[0].mean() < step**2 + 0.5


@pytest.mark.parametrize("preset", PRESETS)
def test_the_bytes_do_not_depend_on_threads_or_instruction_set(preset):
    frames = list(draw_clip(136, 72, 2))
    stream, _ = encode(frames, preset=preset, qp=24, threads=2)
    assert set(with_each_set(lambda: encode(frames, preset=preset, qp=24, threads=1)[0])) == {stream}


def test_slower_presets_compress_better():
    frames = list(draw_clip(176, 144, 2))
    costs = [rd_cost(encode(frames, preset=preset, qp=27)[1], 27) for preset in ("fast", "medium", "slow")]
    assert all(faster > slower for faster, slower in itertools.pairwise(costs))


def test_the_reference_preset_uses_every_tool():
    rng, witness = np.random.default_rng(5), Witness(traces=True)
    frames = [*draw_clip(192, 128, 1), drawn_frame(rng, 192, 128), drawn_frame(rng, 192, 128)]
    decoded = decode(encode(frames, preset="reference", qp=32)[0], _observer=witness, blocks=True)
    used = {element.name for unit in witness.units for element in unit.elements if element.value}
    assert used >= {"transform_skip_flag", "split_transform_flag", "sao_type_idx_luma", "sao_merge_left_flag"}
    assert set(np.unique([frame.blocks.partition for frame in decoded])) == {4, 8, 16, 32, 64}
    assert set(np.unique([frame.blocks.intra_mode for frame in decoded])) == set(range(35))


def test_counters_describe_the_stream():
    stream, [packet] = encode(draw_clip(128, 64, 1), preset="reference", slices=2)
    counters, blocks = packet.counters, decode(stream, blocks=True)[0].blocks
    assert sum(counters[f"bits.{name}"] for name in ("header", "modes", "residual", "sao")) == 8 * len(stream)
    assert sum(counters[f"units.{size}x{size}"] * size**2 for size in (8, 16, 32, 64)) == 128 * 64
    for mode in range(35):
        assert (
            counters[f"modes.luma.{mode}"] == (16 / blocks.partition[blocks.intra_mode == mode].prod(1)).sum()
        )
    assert counters["satds"] == 5 * 35 * 128 * 64 // 16
    assert 8 * 128 <= counters["candidates.8x8"] <= 11 * 128
    assert 3 * 2 <= counters["candidates.64x64"] <= 6 * 2


@pytest.mark.parametrize("qp", [0, 19, 20])
def test_noise_stays_within_the_bits_that_a_tree_unit_may_take(qp):
    frame = Frame(*(255 * (plane & 1) for plane in noise_frame(64, 64).planes))
    blocks = decode(encode([frame], qp=qp)[0], blocks=True)[0].blocks
    assert blocks.bits.sum() <= 5 / 3 * 12 * 64 * 64
    assert qp or (blocks.type == BlockType.PCM).all()


@pytest.mark.parametrize("qp", [12, 27, 42])
def test_ten_bits_cost_and_give_what_eight_do(qp):
    """The same picture, scaled. A constant that forgot the depth would move rate or error by far more."""
    [frame] = scene(128, 96, 1)
    deep = Frame(*(4 * plane.astype(np.uint16) for plane in frame.planes), 10)
    (_, [shallow]), (stream, [packet]) = encode([frame], qp=qp), encode([deep], qp=qp)
    assert packet.slice_bytes == pytest.approx(shallow.slice_bytes, rel=0.08)
    assert sum(packet.squared_error) / 16 == pytest.approx(sum(shallow.squared_error), rel=0.15)
    witness = Witness(traces=True)
    decode(stream, _observer=witness)
    assert witness.units[1].header.general_profile_idc == 2


def test_zero_words_make_room_for_all_bins():
    for bins, size in itertools.product(range(0, 9000, 77), [10, 500]):
        words = len(zero_words(bins, size, 12 * 4096))
        assert bins <= 32 / 3 * (size + words) + 12 * 4096 / 32
        assert words == 0 or bins > 32 / 3 * (size + words - 3) + 12 * 4096 / 32


def test_display_goes_through_the_vui():
    display = Display(Fraction(30000, 1001), Fraction(128, 117), True, 1, 9, 16, 2)
    stream, _ = encode([Frame(*noise_frame(16, 16).planes, display=display)])
    assert decode(stream)[0].display == display


@pytest.mark.parametrize(
    ("size", "fps", "changes", "level"),
    [
        ((176, 144), 30, {"qp": 51}, (60, 0)),
        ((176, 144), 1, {"qp": 40}, (30, 0)),
        ((352, 288), 30, {"qp": 27}, (93, 0)),
        ((640, 128), 1, {"qp": 51, "slices": 17}, (63, 0)),
        ((640, 360), 60, {"qp": 32}, (120, 1)),
    ],
)
def test_the_level_holds_size_rate_and_slices(size, fps, changes, level):
    width, height = size
    planes = (np.zeros((height // scale, width // scale), np.uint8) for scale in (1, 2, 2))
    witness = Witness(traces=True)
    decode(
        encode([Frame(*planes, display=Display(Fraction(fps)))], preset="fast", **changes)[0],
        _observer=witness,
    )
    assert {(unit.header.general_level_idc, unit.header.general_tier_flag) for unit in witness.units[:2]} == {
        level
    }


def test_what_main_cannot_hold_is_refused():
    with pytest.raises(OptionError, match="at most 600 slices"):
        encode([noise_frame(2048, 1280)], slices=601)

"""Damage, quirks and limits."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.parameter_sets import SPS_RANGE_FLAGS
from bitskip.bitstream.hevc.headers.sei import picture_hash_unit
from bitskip.bitstream.nal import frame_unit, split_units, unescape
from bitskip.decoder.stream import Decoder
from bitskip.picture.blocks import BlockType
from bitskip.picture.errors import StreamError, UnsupportedError
from tests.support.hevc_noise import noise_stream
from tests.support.hevc_streams import (
    PLAIN_SPS,
    Witness,
    decode,
    decode_until_error,
    draw_stream,
    joined,
    parameter_sets,
    plain_pictures,
)
from tests.support.judges import assert_same_pictures

each_thread_count = pytest.mark.parametrize("threads", [1, 3])


@pytest.fixture
def clip():
    """Four pictures, each with a slice for each of its three rows of tree units, and their frames."""
    sets, pictures = plain_pictures(4, cuts=(0, 4, 8))
    return sets, pictures, decode(joined(sets, pictures))


def outcome(stream, **settings):
    frames = []
    try:
        with Decoder(**settings) as decoder:
            frames.extend(decoder.decode(stream))
            frames.extend(decoder.flush())
    except StreamError as error:
        return [frame.tobytes() for frame in frames], str(error)
    return [frame.tobytes() for frame in frames], None


@each_thread_count
def test_a_cut_slice_names_its_place_and_keeps_the_pictures_before(clip, threads):
    sets, pictures, frames = clip
    pictures[2][1] = pictures[2][1][: len(pictures[2][1]) // 2]
    start = len(joined(sets, [*pictures[:2], pictures[2][:1]]))
    kept, error = decode_until_error(joined(sets, pictures), threads=threads)
    assert_same_pictures(kept, frames[:2])
    assert (error.frame, error.reason) == (2, "the slice data ends too early")
    assert 4 <= error.macroblock < 8
    assert error.byte == start + len(pictures[2][1]) - 1


@each_thread_count
@pytest.mark.parametrize("lost", [0, 1, 2])
def test_a_lost_slice(clip, lost, threads):
    sets, pictures, frames = clip
    del pictures[1][lost]
    kept, error = decode_until_error(joined(sets, pictures), threads=threads)
    assert_same_pictures(kept, frames[:1])
    assert (error.frame, error.macroblock) == (1, 4 * lost)
    assert "a slice is missing" in error.reason

    witness = Witness()
    mended = decode(joined(sets, pictures), threads=threads, conceal=True, _observer=witness, blocks=True)
    assert_same_pictures(mended[::2] + mended[3:], frames[::2] + frames[3:])
    assert [frame.coding.concealed for frame in mended] == [(), tuple(range(4 * lost, 4 * lost + 4)), (), ()]
    assert list(map(str, witness.violations)) == [str(error)]
    is_hole = np.arange(48) // 16 == lost
    assert np.array_equal(mended[1].y, np.where(is_hole[:, None], frames[0].y, frames[1].y))
    assert np.array_equal(mended[1].blocks.type[:, 0] == BlockType.CONCEALED, is_hole[::4])


def test_a_hole_in_the_first_picture_is_blended_from_its_neighbours(clip):
    sets, pictures, _ = clip
    luma = decode(sets + pictures[0][0] + pictures[0][2], conceal=True)[0].y.astype(int)
    assert np.abs(luma[16:32] - np.linspace(luma[15], luma[32], 18)[1:-1]).max() <= 0.5


def test_a_cut_off_end_is_concealed_from_the_fault_on():
    sets, pictures = plain_pictures(2)
    stream = joined(sets, pictures)
    whole, mended = decode(stream), decode(stream[: -len(pictures[1][0]) // 4], conceal=True)
    first = mended[1].coding.concealed[0]
    assert mended[1].coding.concealed == tuple(range(first, 12))
    assert first >= 4
    assert np.array_equal(mended[1].y[:12], whole[1].y[:12])


@each_thread_count
def test_an_error_in_slice_data_comes_before_a_later_one_in_a_header(clip, threads):
    sets, pictures, frames = clip
    pictures[1][2] = pictures[1][2][:20]
    pictures[2][0] = frame_unit(bytes([2 * units.SPS, 1, 0xFF]))
    kept, error = decode_until_error(joined(sets, pictures), threads=threads)
    assert_same_pictures(kept, frames[:1])
    assert error.frame == 1


@each_thread_count
def test_a_bad_header_is_blamed_for_the_hole_it_leaves(clip, threads):
    sets, pictures, frames = clip
    pictures[1][1] = frame_unit(bytes([2 * units.IDR_W_RADL, 1, 0b00010100, 0x80]))
    kept, error = decode_until_error(joined(sets, pictures), threads=threads)
    assert_same_pictures(kept, frames[:1])
    assert (error.frame, error.reason) == (1, "PPS 1 has not been sent")


def test_a_stream_may_start_in_the_middle(clip):
    sets, pictures, frames = clip
    early, witness = joined(b"", pictures[:1]), Witness()
    assert_same_pictures(decode(early + joined(sets, pictures[1:]), _observer=witness), frames[1:])
    assert [error.reason for error in witness.violations] == ["PPS 0 has not been sent"]
    assert decode_until_error(early + sets)[1].reason == "PPS 0 has not been sent"


def test_concealing_outlives_an_sps_that_damage_made_unsupported(clip):
    sets, pictures, frames = clip
    damaged = joined(sets, pictures[:1]) + joined(
        parameter_sets(PLAIN_SPS | {"chroma_format_idc": 2}, {})[0], pictures[1:2]
    )
    assert_same_pictures(decode(damaged + joined(sets, pictures[2:]), conceal=True), frames[:1] + frames[2:])
    kept, error = decode_until_error(damaged, conceal=True)
    assert_same_pictures(kept, frames[:1])
    assert isinstance(error, UnsupportedError)


def test_the_trace_runs_up_to_the_fault(clip):
    sets, pictures, _ = clip
    witness = Witness(traces=True)
    _, error = decode_until_error(sets + pictures[0][0][:-30], _observer=witness)
    assert list(witness.units[-1].elements)[-1].macroblock == error.macroblock


@settings(max_examples=2 * settings().max_examples)
@given(
    st.integers(0, 7),
    st.booleans(),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=2)), min_size=1, max_size=4),
)
def test_mutations_give_frames_or_an_error_whatever_the_threads(seed, conceal, edits):
    stream = bytearray(draw_stream(seed)[0] * 2)
    for place, length, replacement in edits:
        start = int(place**3 * len(stream))  # headers come first, and deserve more
        stream[start : start + length] = replacement
    one = outcome(stream, threads=1, conceal=conceal, blocks=True, _observer=Witness(), checksums=True)
    assert one == outcome(stream, threads=3, conceal=conceal)


def test_quirks_decode_and_those_that_break_the_standard_are_reported(clip):
    sets, pictures, frames = clip
    vps, sps, pps = (unescape(unit.data) for unit in split_units(sets))
    harmless = [bytes([2 * kind, 1, 0xFF, 0x80]) for kind in (units.FILLER, 22, 41, 63)]
    harmless += [bytes([2 * units.PREFIX_SEI, 1, 200, 1, 7, 0x80]), bytes([2, 9, 0xFF]), vps, sps, pps]
    pictures[1].insert(1, b"".join(frame_unit(unit, long_start_code=False) + bytes(5) for unit in harmless))
    pictures[1].append(b"\0\0\3" * 3 + b"\0\0\1" + bytes([2 * units.END_OF_SEQUENCE, 1]))
    witness = Witness()
    assert_same_pictures(decode(joined(sets, pictures) * 2, _observer=witness), frames * 2)
    assert witness.violations == []

    pictures[2][0] += b"\x55"
    stream = joined(
        b"junk" + frame_unit(vps) + frame_unit(sps + b"\x12\x34") + frame_unit(pps), pictures[2:3]
    )
    assert_same_pictures(decode(stream, _observer=witness), frames[2:3])
    assert ["stray" in error.reason for error in witness.violations] == [True] * 3


def test_a_vui_that_is_cut_off():
    vui = {"timing_info_present_flag": 1, "num_units_in_tick": 1001, "time_scale": 30000}
    sets, pictures = plain_pictures(1, sps={"vui_parameters_present_flag": 1, "vui": vui})
    vps, sps, pps = (unescape(unit.data) for unit in split_units(sets))
    witness = Witness()
    frames = decode(
        joined(b"".join(map(frame_unit, [vps, sps[:-3] + b"\x80", pps])), pictures), _observer=witness
    )
    assert_same_pictures(frames, decode(joined(sets, pictures)))
    assert [error.element for error in witness.violations] == ["time_scale"]


@pytest.mark.parametrize("kind", [0, 1, 2])
def test_a_hash_of_another_picture_does_not_match(clip, kind):
    sets, pictures, frames = clip
    for segments in pictures:
        segments.append(picture_hash_unit(frames[1].planes, kind))
    checked = decode(joined(sets, pictures), checksums=True)
    assert [frame.coding.checksum_matches for frame in checked] == [False, True, False, False]


def test_wrong_entry_points_and_levels_are_reported():
    sps = {"general_level_idc": 30, "pic_width_in_luma_samples": 560}
    sets, [[segment]] = plain_pictures(1, sps=sps, pps={"entropy_coding_sync_enabled_flag": 1})
    witness = Witness(traces=True)
    frames = decode(sets + segment, _observer=witness)
    assert [error.reason for error in witness.violations] == [
        "level 1 allows 543 luma samples along a side, not 560"
    ]
    offset = next(
        element for element in witness.units[-1].elements if element.name == "entry_point_offset_minus1"
    )
    rbsp = bytearray(unescape(segment[4:]))
    rbsp[offset.bit // 8] ^= 128 >> offset.bit % 8
    assert_same_pictures(decode(sets + frame_unit(bytes(rbsp)), _observer=witness), frames)
    assert witness.violations[1].reason == "the entry points are wrong"


def test_a_depth_beyond_the_profile_and_too_many_references_are_reported():
    sps = {"bit_depth_luma_minus8": 0, "bit_depth_chroma_minus8": 2}
    stream, witness = noise_stream(1, sps | {"ordering": [{"max_dec_pic_buffering_minus1": 5}]}), Witness()
    assert decode(stream, conceal=True, _observer=witness)[0].depths == (8, 10)
    assert {error.reason for error in witness.violations} >= {
        "the Main profile does not allow more than 8 bits",
        "the SPS allows 5 reference pictures, not 6",
    }


RANGE_TOOLS = [name for name in SPS_RANGE_FLAGS if not name.startswith(("explicit", "high_precision"))]


@pytest.mark.parametrize(
    ("sps", "pps", "kind", "words"),
    [
        ({"pic_width_in_luma_samples": 2**31}, {}, UnsupportedError, "beyond level 6.2"),
        (
            {"pic_width_in_luma_samples": 8192, "pic_height_in_luma_samples": 8192},
            {},
            UnsupportedError,
            "level 6.2",
        ),
        ({"bit_depth_luma_minus8": 4}, {}, UnsupportedError, "12-bit"),
        ({"pic_width_in_luma_samples": 60}, {}, StreamError, "no multiple"),
        ({"conformance_window_flag": 1, "conf_win_top_offset": 24}, {}, StreamError, "leaves nothing"),
        ({}, {"tiles_enabled_flag": 1, "num_tile_rows_minus1": 3}, StreamError, "do not fit"),
        ({}, {"cu_qp_delta_enabled_flag": 1, "diff_cu_qp_delta_depth": 2}, StreamError, "groups are smaller"),
        *(
            (
                {"sps_extension_present_flag": 1, "sps_range_extension_flag": 1, name: 1},
                {},
                UnsupportedError,
                name,
            )
            for name in RANGE_TOOLS
        ),
    ],
)
def test_parameter_sets_are_checked_before_any_picture_is_made(clip, sps, pps, kind, words):
    _, error = decode_until_error(parameter_sets(PLAIN_SPS | sps, pps)[0] + clip[1][0][0])
    assert type(error) is kind
    assert words in str(error)

"""Field pictures, from tiny streams whose samples show what their lists held."""

import numpy as np
import pytest

from bitskip.bitstream.h264 import units
from bitskip.picture.blocks import BlockType
from tests.support.decoding import decode_all, decode_until_error, violations_in
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.tiny import Tiny, marking, modifications

TOP, BOTTOM = {"field_pic_flag": 1}, {"field_pic_flag": 1, "bottom_field_flag": 1}
DELIMITER = b"\0\0\1" + bytes([units.DELIMITER, 0xF0])


def interlaced(**sps):
    return Tiny(frame_mbs_only_flag=0, **sps)


def field_labels(frames):
    return [frame.y[:2, 0].tolist() for frame in frames]


def listed(frame, parity, count):
    return frame.y[48 + parity, 8::16][:count].tolist()


def two_frames(tiny, between=b""):
    pictures = (
        tiny.idr(10, **TOP),
        tiny.intra(11, 0, **BOTTOM),
        tiny.intra(20, 1, **TOP),
        tiny.intra(21, 1, **BOTTOM),
    )
    return tiny.headers + between.join(pictures)


@pytest.mark.parametrize("between", [b"", DELIMITER])
def test_two_fields_make_one_frame(between):
    frames = decode_all(two_frames(interlaced(), between))
    assert field_labels(frames) == [[10, 11], [20, 21]]
    assert [(frame.coding.index, frame.coding.slices, frame.display.field_order) for frame in frames] == [
        (0, 4, "top"),
        (1, 4, "top"),
    ]


def test_the_order_counts_say_which_field_is_first():
    tiny = interlaced(pic_order_cnt_type=0)
    stream = tiny.headers + tiny.idr(10, **BOTTOM) + tiny.intra(11, 0, pic_order_cnt_lsb=1, **TOP)
    (frame,) = decode_all(stream)
    assert (field_labels([frame]), frame.display.field_order) == ([[11, 10]], "bottom")


def test_a_list_alternates_from_the_fields_own_parity():
    tiny = interlaced()
    stream = two_frames(tiny) + tiny.inter(30, 2, 4, **TOP) + tiny.inter(31, 2, 4, **BOTTOM)
    frames = decode_all(stream, blocks=["field", "reference_fields", "references"])
    assert (listed(frames[2], 0, 4), listed(frames[2], 1, 4)) == ([20, 21, 10, 11], [21, 30, 11, 20])
    assert_same_pictures(frames, ffmpeg_planes(stream))
    blocks = frames[2].blocks
    assert blocks.field[::4, 0].tolist() == [1, 2, 1, 2]
    assert blocks.references[12, ::4, 0].tolist() == [1, 2, 0, 1]
    assert blocks.reference_fields[12, ::4].tolist() == [[2, 0], [1, 0], [2, 0], [1, 0]]


def test_single_fields_are_unmarked_made_long_term_and_moved():
    tiny = interlaced()
    operations = marking((4, 1), (1, 1), (3, 2, 0))  # frame 1's top goes, and its bottom stays for good
    stream = two_frames(tiny) + tiny.intra(30, 2, **TOP, **operations)
    stream += tiny.inter(31, 2, 4, **BOTTOM) + tiny.inter(40, 3, 4, **TOP, **modifications((2, 0)))
    frames = decode_all(stream)
    assert (listed(frames[2], 1, 4), listed(frames[3], 0, 4)) == ([11, 30, 10, 21], [21, 30, 31, 10])


@pytest.mark.parametrize("threads", [1, 3])
def test_an_unpaired_field_fills_its_frame(threads):
    tiny = interlaced()
    stream = tiny.headers + tiny.idr(10, **TOP) + tiny.inter(20, 1, **TOP) + tiny.intra(21, 1, **BOTTOM)
    stream += tiny.intra(31, 2, **BOTTOM)
    frames = decode_all(stream, threads=threads)
    assert field_labels(frames) == [[10, 10], [20, 21], [31, 31]]
    assert listed(frames[1], 0, 1) == [10]
    assert violations_in(stream) == []


def test_a_lost_slice_of_a_second_field_is_named_and_concealed():
    tiny = interlaced()
    stream = two_frames(tiny) + tiny.intra(20, 2, **TOP) + tiny.raw_row(21, frame_num=2, **BOTTOM)
    frames, error = decode_until_error(stream)
    assert (len(frames), error.frame, error.macroblock) == (2, 2, 12)
    last = decode_all(stream, conceal=True, blocks=["type"])[-1]
    assert last.coding.concealed == (12, 13, 14, 15)
    assert np.all(last.blocks.type[12:] == BlockType.CONCEALED)
    assert np.all(last.y[0::2] == 20) and np.all(last.y[1::2] == 21)


def test_levels_and_profiles_without_interlace():
    assert "level 4.2 does not allow interlace" in violations_in(two_frames(interlaced(level_idc=42)))[0]
    assert (
        "Baseline profile does not allow interlace"
        in violations_in(two_frames(interlaced(profile_idc=66)))[0]
    )

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip import BitskipWarning
from bitskip.bitstream.h264.headers.slice_header import P_SLICE
from bitskip.bitstream.h264.units import finish_unit
from bitskip.bitstream.nal import START_CODE, split_units
from bitskip.decoder.h264.picture_job import PictureJob
from tests.support.decoding import decode_all, decode_until_error, violations_in
from tests.support.judges import assert_same_pictures
from tests.support.shared import SHARED, needs_shared
from tests.support.tiny import Tiny, labels
from tests.support.x264 import x264_stream

# Two groups of six pictures, each picture three slices of four macroblocks.
STREAM = x264_stream(count=12, keyint=6, scenecut=0, bframes=0, slices=3, qp=24)
WHOLE = decode_all(STREAM)
UNITS = [unit.data for unit in split_units(STREAM)]
SLICES = [index for index, data in enumerate(UNITS) if data[0] & 31 in (1, 5)]
MIXED = [x264_stream(count=10, keyint=6, slices=2, b_adapt=0, cabac=cabac, direct="auto") for cabac in (0, 1)]


def joined(units):
    return b"".join(START_CODE + data for data in units)


def losing(*slices):
    return joined(data for index, data in enumerate(UNITS) if index not in [SLICES[one] for one in slices])


def concealed(frames):
    return {frame.coding.index: frame.coding.concealed for frame in frames if frame.coding.concealed}


def error_size(frame, original):
    return np.abs(frame.y.astype(int) - original.y).mean()


@pytest.mark.parametrize("threads", [1, 3])
def test_a_lost_slice_stops_decoding_and_keeps_what_came_before(threads):
    frames, error = decode_until_error(losing(3 * 4 + 1), threads=threads)
    assert_same_pictures(frames, WHOLE[:4])
    assert (error.frame, error.macroblock) == (4, 4)


@pytest.mark.parametrize("picture", [0, 2, 6])
def test_a_lost_slice_is_concealed_and_reported(picture):
    stream = losing(3 * picture + 1)
    frames = decode_all(stream, conceal=True)
    assert concealed(frames) == {picture: (4, 5, 6, 7)}
    assert np.array_equal(frames[picture].y[:12], WHOLE[picture].y[:12])
    assert error_size(frames[picture], WHOLE[picture]) < 20
    assert_same_pictures(frames[6:] if picture < 6 else frames[:6], WHOLE[6:] if picture < 6 else WHOLE[:6])
    assert violations_in(stream, conceal=True)[0].startswith(f"frame {picture}, macroblock 4")


@pytest.mark.parametrize("picture", [2, 6])
def test_a_lost_picture_is_replaced_by_the_one_before(picture):
    stream = losing(*range(3 * picture, 3 * picture + 3))
    frames, error = decode_until_error(stream)
    assert (len(frames), error.frame) == (picture, picture)
    frames = decode_all(stream, conceal=True)
    assert (len(frames), concealed(frames)) == (12, {picture: tuple(range(12))})
    assert_same_pictures(frames[: picture + 1], [*WHOLE[:picture], WHOLE[picture - 1]])


@pytest.mark.filterwarnings("ignore:pictures that depend")
def test_a_lost_first_picture():
    assert_same_pictures(decode_all(losing(0, 1, 2)), WHOLE[6:])
    frames = decode_all(losing(0, 1, 2), conceal=True)
    assert concealed(frames) == {0: tuple(range(12))}
    assert np.all(frames[0].y == 128)
    assert_same_pictures(frames[6:], WHOLE[6:])


def test_a_cut_off_end():
    stream = STREAM[: -len(UNITS[-1]) // 2]
    frames, error = decode_until_error(stream)
    assert_same_pictures(frames, WHOLE[:11])
    assert error.frame == 11
    assert 8 <= error.macroblock < 12
    assert len(STREAM) - len(UNITS[-1]) < error.byte < len(stream)
    assert concealed(decode_all(stream, conceal=True)) == {11: tuple(range(error.macroblock, 12))}


@pytest.mark.parametrize("which", [3, 4])
def test_a_repeated_slice(which):
    units = UNITS[: SLICES[which] + 1] + UNITS[SLICES[which] :]
    assert "two slices" in str(decode_until_error(joined(units))[1])
    assert_same_pictures(decode_all(joined(units), conceal=True), WHOLE)


@needs_shared
def test_a_bad_abs_slice_spoils_no_other_picture():
    stream = (SHARED / "vectors" / "abs" / "abs_slices.abs").read_bytes()
    units = [unit.data for unit in split_units(stream)]
    units[3] = units[3][:20] + b"\xff\x01\x55" + units[3][24:]
    frames = decode_all(joined(units), conceal=True)
    assert list(concealed(frames)) == [0]
    assert_same_pictures(frames[1:], decode_all(stream)[1:])


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from(MIXED), st.booleans(), st.randoms(use_true_random=True))
@pytest.mark.filterwarnings("ignore:pictures that depend")
def test_any_damage_has_the_same_outcome_for_any_thread_count(stream, conceal, random):
    units = [bytearray(unit.data) for unit in split_units(stream)]
    for _ in range(random.randint(1, 3)):
        data = random.choice(units)
        place = random.randrange(random.choice([min(len(data), 6), len(data)]))
        data[place] ^= 1 << random.randrange(8)
    if random.random() < 0.3:
        units.remove(random.choice(units))
    one, error = decode_until_error(joined(units), conceal=conceal)
    many, same_error = decode_until_error(joined(units), conceal=conceal, threads=3, blocks=True)
    assert_same_pictures(many, one)
    assert [frame.coding for frame in many] == [frame.coding for frame in one]
    assert str(same_error) == str(error)


@pytest.mark.parametrize("threads", [1, 3])
def test_running_out_of_memory_keeps_the_pictures_before(threads, monkeypatch):
    def make_frame(job, *arguments, original=PictureJob._make_frame):
        if job.picture.index == 4:
            raise MemoryError
        return original(job, *arguments)

    monkeypatch.setattr(PictureJob, "_make_frame", make_frame)
    frames, error = decode_until_error(STREAM, threads=threads, conceal=True)
    assert_same_pictures(frames, WHOLE[:4])
    assert "not enough memory" in str(error)


def test_a_p_slice_in_an_idr_picture_is_named_and_can_be_passed_over():
    tiny = Tiny()
    stream = (
        tiny.headers + finish_unit(tiny.start_slice(P_SLICE, is_idr=True)) + tiny.idr(7) + tiny.inter(9, 1)
    )
    frames, error = decode_until_error(stream[: -len(tiny.idr(7) + tiny.inter(9, 1))])
    assert (frames, error.frame, error.element) == ([], 0, "slice_type")
    with pytest.warns(BitskipWarning, match="passed over|left out"):
        assert labels(decode_all(stream)) == [7, 9]

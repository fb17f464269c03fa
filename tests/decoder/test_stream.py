"""The public Decoder."""

import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip.decoder.stream import Decoder
from bitskip.media.drawing import draw_clip
from bitskip.picture.errors import OptionError, StreamError
from tests.support.decoding import decode_all, decode_until_error
from tests.support.judges import assert_same_pictures
from tests.support.x264 import x264_stream

STREAM = x264_stream(b_adapt=0)
WHOLE = decode_all(STREAM)


@given(st.lists(st.tuples(st.integers(0, len(STREAM)), st.booleans())), st.integers(1, 4))
def test_chunks_may_be_cut_anywhere_and_frames_taken_any_time(cuts, threads):
    frames, start = [], 0
    with Decoder(threads=threads) as decoder:
        for end, takes_frames in [*sorted(cuts), (len(STREAM), False)]:
            chunk = bytearray(STREAM[start:end])
            ready = decoder.decode(chunk)
            chunk[:] = b""
            frames += ready if takes_frames else []
            start = end
        frames += decoder.flush()
    assert_same_pictures(frames, WHOLE)
    assert [frame.coding for frame in frames] == [frame.coding for frame in WHOLE]


def test_frames_own_their_samples_and_say_how_they_were_coded():
    assert all(plane.flags.owndata and plane.flags.c_contiguous for frame in WHOLE for plane in frame.planes)
    assert "".join(frame.coding.kind for frame in WHOLE) == "IBBBPBBP"
    assert sorted(frame.coding.index for frame in WHOLE) == list(range(8))
    assert all(STREAM[frame.coding.offset - 3 : frame.coding.offset] == b"\0\0\1" for frame in WHOLE)
    assert WHOLE[0].display.fps == 25


def test_one_huge_chunk_takes_constant_memory():
    stream = x264_stream(320, 240, 2) * 60
    tracemalloc.start()
    assert sum(1 for _ in Decoder(threads=1).decode(stream)) > 100
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * 320 * 240


def test_after_flush_a_new_stream_starts():
    decoder = Decoder()
    for _ in range(2):
        assert_same_pictures([*decoder.decode(np.frombuffer(STREAM, np.uint8)), *decoder.flush()], WHOLE)
    assert decoder.codec == "h264"


def test_an_error_stays():
    decoder = Decoder()
    decoder.decode(b"RIFF and so on")
    with pytest.raises(StreamError, match=r"not an H\.264, ABS or HEVC stream"):
        list(decoder.flush())
    with pytest.raises(StreamError):
        decoder.decode(STREAM)


def test_close_ends_the_threads():
    before = set(threading.enumerate())
    with Decoder(threads=3) as decoder:
        next(decoder.decode(STREAM * 3))
    assert set(threading.enumerate()) <= before
    with pytest.raises(OptionError, match="closed"):
        decoder.decode(STREAM)


@pytest.mark.parametrize("options", [{"threads": -1}, {"threads": 1.5}, {"blocks": 3}, {"blocks": ["crop"]}])
def test_wrong_options(options):
    with pytest.raises(OptionError):
        Decoder(**options)


def test_text_is_no_stream():
    with pytest.raises(OptionError, match="bytes"):
        Decoder().decode("clip.264")


def test_decoders_run_side_by_side():
    with ThreadPoolExecutor(4) as pool:
        for frames in pool.map(lambda threads: decode_all(STREAM, threads=threads), [1, 2] * 4):
            assert_same_pictures(frames, WHOLE)


@pytest.mark.parametrize(
    ("first", "second"),
    [({}, {"codec": "hevc"}), ({"codec": "hevc"}, {}), ({"codec": "hevc"}, {"abs": True})],
)
def test_two_codecs_in_one_stream_are_refused_after_the_first(first, second):
    start, rest = (bitskip.encode(draw_clip(32, 32, 2), keyint=1, **options) for options in (first, second))
    frames, error = decode_until_error(start + rest)
    assert_same_pictures(frames, decode_all(start))
    assert "H.264 and HEVC" in error.reason
    assert error.byte == len(start) + 4

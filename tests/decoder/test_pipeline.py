"""What the one pipeline does for both codecs."""

import pytest

from bitskip.bitstream.nal import START_CODE, split_units
from bitskip.decoder.codec import Observer
from bitskip.decoder.stream import Decoder
from tests.support.decoding import decode_all, decode_until_error
from tests.support.hevc_streams import joined, plain_pictures
from tests.support.x264 import x264_stream


@pytest.fixture(params=["h264", "hevc"])
def stream(request):
    if request.param == "hevc":
        return joined(*plain_pictures(6, cuts=(0, 4, 8)))
    return x264_stream(count=6, bframes=2, b_adapt=0, slices=3, qp=10)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_frame_has_the_tag_of_the_chunk_where_its_first_slice_starts(stream, threads):
    frames = []
    with Decoder(threads=threads) as decoder:
        for start in range(0, len(stream), 7):
            frames += decoder.decode(stream[start : start + 7], tag=start)
        frames += decoder.flush()
    assert len(frames) == 6
    assert [frame.coding.tag for frame in frames] == [frame.coding.offset // 7 * 7 for frame in frames]


def test_pictures_are_counted_from_the_key_frame_that_was_sought(stream):
    assert sorted(frame.coding.index for frame in decode_all(stream, _first_picture=40)) == [*range(40, 46)]


def test_an_observer_gets_the_damaged_picture_as_far_as_it_was_decoded(stream):
    class Examiner(Observer):
        wants_damaged = True

        def damaged(self, frame):
            self.frame = frame

    units = [unit.data for unit in split_units(stream)]
    units[-1] = units[-1][: len(units[-1]) // 2]
    examiner = Examiner()
    frames, error = decode_until_error(b"".join(START_CODE + data for data in units), _observer=examiner)
    assert len(frames) == 5
    assert (examiner.frame.coding.index, examiner.frame.coding.concealed[0]) == (5, error.macroblock)
    whole = next(frame for frame in decode_all(stream) if frame.coding.index == 5)
    assert (examiner.frame.y[:12] == whole.y[:12]).all()

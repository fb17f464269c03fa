import hashlib

import pytest

from bitskip.bitstream.nal import split_units
from bitskip.decoder.h264.convert import convert
from bitskip.picture.errors import StreamError
from tests.support.decoding import violations_in
from tests.support.judges import ffmpeg_planes
from tests.support.shared import SHARED, needs_shared, vectors
from tests.support.x264 import x264_stream

ABS_VECTORS = [one for one in vectors("abs", "abs_inter", "high10_intra") if not str(one.id).endswith(".264")]


@pytest.mark.parametrize("path, md5", ABS_VECTORS)
def test_ffmpeg_shows_the_same_pictures(path, md5):
    stream = path.read_bytes()
    standard = b"".join(convert(stream[start : start + 999] for start in range(0, len(stream), 999)))
    pictures = b"".join(plane.tobytes() for planes in ffmpeg_planes(standard) for plane in planes)
    assert hashlib.md5(pictures).hexdigest() == md5
    assert len(split_units(standard)) == len(split_units(stream))
    assert violations_in(standard) == []


def test_other_streams_are_refused():
    with pytest.raises(StreamError, match="not an ABS stream"):
        list(convert([x264_stream(count=1)]))


@needs_shared
def test_damage_is_not_passed_on():
    with pytest.raises(StreamError, match="frame"):
        list(convert([(SHARED / "vectors" / "abs_inter" / "abs_ippp.abs").read_bytes()[:-20]]))

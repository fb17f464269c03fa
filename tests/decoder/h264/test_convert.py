import hashlib

import pytest

from bitskip.bitstream.h264.headers.parameter_sets import pps_unit, sps_unit
from bitskip.bitstream.h264.headers.slice_header import I_SLICE, build_slice_header
from bitskip.bitstream.h264.units import finish_unit
from bitskip.bitstream.nal import split_units
from bitskip.decoder.h264.abs.convert import convert
from bitskip.picture.errors import StreamError
from tests.support.decoding import decode_all, violations_in
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.shared import SHARED, needs_shared, vectors
from tests.support.tiny import Tiny, put_ue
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


def test_pcm_samples_are_aligned_anew():
    tiny = Tiny()
    bits = build_slice_header(
        {"is_idr": True, "nal_ref_idc": 1, "slice_type": I_SLICE}, tiny.sps, tiny.pps, abs=True
    )
    put_ue(bits, 0, 0, 3)  # Intra 4x4 without levels; only the seven blocks at the picture's edge have a mode
    bits.put(2**7 - 1, 7)
    for value in range(7):
        put_ue(bits, 25)
        bits.put(int.from_bytes(bytes([30 * value]) * 384), -bits.length % 8 + 8 * 384)
    stream = sps_unit(tiny.sps, abs=True) + pps_unit(tiny.pps) + finish_unit(bits)
    frames = decode_all(stream, blocks=True)
    assert frames[0].blocks.abs_skipped.sum() == 9
    assert_same_pictures(frames, ffmpeg_planes(b"".join(convert([stream]))))


def test_other_streams_are_refused():
    with pytest.raises(StreamError, match="not an ABS stream"):
        list(convert([x264_stream(count=1)]))


@needs_shared
def test_damage_is_not_passed_on():
    with pytest.raises(StreamError, match="frame"):
        list(convert([(SHARED / "vectors" / "abs_inter" / "abs_ippp.abs").read_bytes()[:-20]]))

import hashlib
from itertools import islice

import av
import pytest

import bitskip
from bitskip.decoder.stream import Decoder
from tests.support.decoding import Recorder, decode_all
from tests.support.shared import SHARED, needs_shared, vectors


def md5_of(stream, **options):
    digest = hashlib.md5()
    with Decoder(**options) as decoder:
        for frames in (decoder.decode(stream), decoder.flush()):
            for frame in frames:
                digest.update(frame.tobytes())
    return digest.hexdigest()


@pytest.mark.parametrize(
    "path, md5", vectors("intra", "abs", "abs_inter", "baseline", "high10_intra", "high", "main")
)
def test_vector_is_exact(path, md5, each_instruction_set):
    assert md5_of(path.read_bytes(), threads=2) == md5


@pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
@pytest.mark.parametrize("path, md5", vectors("beyond", "interlace", "professional", "extended"))
def test_vector_beyond_progressive_420_is_exact(path, md5, each_instruction_set):
    if each_instruction_set == "off" and path.stat().st_size > 200_000:
        pytest.skip("the small streams reach the same plain kernels")
    digest = hashlib.md5()
    for frame in bitskip.decode(path, threads=2):
        digest.update(frame.tobytes())
    assert digest.hexdigest() == md5


@needs_shared
@pytest.mark.parametrize("name, order", [("x264_mbaff_tff", "top"), ("x264_mbaff_bff_cavlc", "bottom")])
def test_field_order(name, order):
    frames = decode_all((SHARED / "vectors" / "interlace" / f"{name}.264").read_bytes())
    assert {frame.display.field_order for frame in frames} == {order}


@needs_shared
def test_444_from_an_old_x264_equals_ffmpeg():
    path = SHARED / "clips" / "cockatoo_720p.mp4"
    with av.open(path) as container:
        for ours, theirs in islice(zip(bitskip.decode(path), container.decode(video=0), strict=True), 3):
            assert ours.tobytes() == theirs.to_ndarray().tobytes()


@needs_shared
def test_mp4_clip_equals_ffmpeg():
    expected = hashlib.md5()
    with av.open(SHARED / "clips" / "bunny_720p.mp4") as container:
        video, stream = container.streams.video[0], b""
        annex_b = av.BitStreamFilterContext("h264_mp4toannexb", video)
        for packet in container.demux(video):
            for frame in packet.decode():
                expected.update(frame.to_ndarray().tobytes())
            stream += b"".join(map(bytes, annex_b.filter(packet))) if packet.size else b""
    assert md5_of(stream) == expected.hexdigest()


@needs_shared
@pytest.mark.parametrize(
    "name, features", [("aso", ["arbitrary slice order"]), ("fmo_type1", ["slice groups"]), ("BA_MW_D", [])]
)
def test_features_that_ffmpeg_cannot_judge_are_told(name, features):
    recorder = Recorder()
    decode_all((SHARED / "vectors" / "baseline" / f"{name}.264").read_bytes(), _observer=recorder)
    assert (recorder.features, recorder.violations) == (features, [])

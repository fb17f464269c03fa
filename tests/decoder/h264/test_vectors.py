import hashlib

import av
import pytest

from bitskip.decoder.stream import Decoder
from bitskip.picture.errors import UnsupportedError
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
@pytest.mark.parametrize("conceal", [False, True])
@pytest.mark.parametrize(
    "name, feature",
    [
        ("mbaff", "MBAFF"),
        ("paff", "field"),
        ("partitions", "partition"),
        ("yuv422", "4:2:2"),
        ("yuv444", "4:4:4"),
    ],
)
def test_what_is_beyond_is_refused_by_name(name, feature, conceal):
    with pytest.raises(UnsupportedError, match=feature):
        decode_all((SHARED / "vectors" / "beyond" / f"{name}.264").read_bytes(), conceal=conceal)


@needs_shared
@pytest.mark.parametrize(
    "name, features", [("aso", ["arbitrary slice order"]), ("fmo_type1", ["slice groups"]), ("BA_MW_D", [])]
)
def test_features_that_ffmpeg_cannot_judge_are_told(name, features):
    recorder = Recorder()
    decode_all((SHARED / "vectors" / "baseline" / f"{name}.264").read_bytes(), _observer=recorder)
    assert (recorder.features, recorder.violations) == (features, [])

import hashlib
import io
from fractions import Fraction
from itertools import islice, permutations

import av
import numpy as np
import pytest

import bitskip
from bitskip.conformance import reference
from bitskip.conformance.reference import codes
from bitskip.conformance.reference.macroblock import is_flat
from bitskip.conformance.reference.prediction import Neighbours
from bitskip.picture.errors import StreamError, UnsupportedError
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.shared import vectors


def x264(width=50, height=38, frames=1, **parameters):
    """A picture that runs from flat to noisy, so that it draws all kinds of macroblock."""
    noise = np.random.default_rng(1).normal(size=(frames, height * 3 // 2, width))
    pictures = (128 + noise * np.geomspace(0.3, 90, width) + np.arange(width)).clip(0, 255).astype(np.uint8)
    parameters = {"keyint": 1, "cabac": 0, "8x8dct": 0, "qp": 28, "threads": 1} | parameters
    if "crf" in parameters:
        del parameters["qp"]
    output = io.BytesIO()
    with av.open(output, "w", format="h264") as container:
        options = {"x264-params": ":".join(f"{name}={value}" for name, value in parameters.items())}
        video = container.add_stream("libx264", options=options, width=width, height=height)
        for picture in pictures:
            container.mux(video.encode(av.VideoFrame.from_ndarray(picture, format="yuv420p")))
        container.mux(video.encode())
    return output.getvalue()


@pytest.mark.parametrize(
    "parameters",
    [
        {"qp": 1, "psy": 0},
        {"qp": 20, "deblock": "6,6"},
        {"qp": 51, "deblock": "-3,2", "chroma-qp-offset": -7},
        {"qp": 36, "slice-max-mbs": 5},
        {"qp": 24, "8x8dct": 1, "slice-max-mbs": 5},
        {"qp": 40, "8x8dct": 1},
        {"crf": 30, "aq-strength": 2},
        {"no-deblock": 1, "crop-rect": "2,4,6,0"},
    ],
    ids=str,
)
def test_agrees_with_ffmpeg_on_streams_from_x264(parameters):
    stream = x264(**parameters)
    assert_same_pictures(list(reference.decode(stream)), ffmpeg_planes(stream))


@pytest.mark.parametrize(("path", "md5"), vectors("intra"))
def test_first_picture_of_each_intra_vector(path, md5):
    stream = path.read_bytes()
    assert_same_pictures(list(islice(reference.decode(stream), 1)), ffmpeg_planes(stream)[:1])


@pytest.mark.parametrize(("path", "md5"), vectors("abs"))
def test_first_picture_of_each_abs_vector(path, md5):
    expected = list(bitskip.decode(path))
    assert hashlib.md5(b"".join(frame.tobytes() for frame in expected)).hexdigest() == md5
    assert_same_pictures(list(islice(reference.decode(path.read_bytes()), 1)), expected[:1])


@pytest.mark.parametrize(
    ("qp", "threshold"), [(9, 0), (10, 1), (24, 3), (28, 4), (32, 7), (36, 10), (40, 16)]
)
def test_a_block_is_flat_only_below_the_threshold(qp, threshold):
    def with_deviation(deviation):
        return Neighbours([100 - deviation] * 4, 0, [100 + deviation] * 4, [0] * 4)

    assert not is_flat(with_deviation(threshold), qp)
    assert threshold == 0 or is_flat(with_deviation(threshold - 1), qp)


def test_codes_are_prefix_free_and_nearly_complete():
    by_count = (codes.TOTAL_ZEROS, codes.CHROMA_DC_TOTAL_ZEROS, codes.RUN_BEFORE)
    tokens = [*codes.COEFF_TOKEN, codes.CHROMA_DC_COEFF_TOKEN]
    assert [len(code) for code in tokens] == [62, 62, 62, 62, 14]
    for code in tokens + [code for table in by_count for code in table.values()]:
        assert not any(a.startswith(b) for a, b in permutations(code, 2))
        assert sum(Fraction(1, 2 ** len(word)) for word in code) >= Fraction(62, 64)


@pytest.mark.parametrize(
    ("parameters", "feature"),
    [({"cabac": 1}, "CABAC"), ({"keyint": 9, "frames": 2, "scenecut": 0}, "than I")],
)
def test_other_features_are_refused_by_name(parameters, feature):
    with pytest.raises(UnsupportedError, match=feature):
        list(reference.decode(x264(**parameters)))


def test_damage_gives_pictures_or_a_stream_error():
    stream = x264(32, 18, qp=40, **{"slice-max-mbs": 3})
    stream = b"\0\0\1".join(unit for unit in stream.split(b"\0\0\1") if unit[:1] != b"\x06")  # no SEI
    refused = 0
    for bit in range(0, 8 * len(stream), 19):
        damaged = bytearray(stream)
        damaged[bit // 8] ^= 128 >> bit % 8
        try:
            list(reference.decode(bytes(damaged)))
        except StreamError:
            refused += 1
    assert refused > 10


def test_a_cut_stream_is_an_error():
    with pytest.raises(StreamError):
        list(reference.decode(x264()[:-40]))

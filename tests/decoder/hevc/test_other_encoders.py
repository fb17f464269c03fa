"""Streams from HM and x265."""

import hashlib

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.picture.errors import UnsupportedError
from tests.picture.textures import generators, texture
from tests.support.hevc_streams import Witness, decode, decode_until_error
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.shared import vectors

SWITCHES = [
    "wpp",
    "sao",
    "signhide",
    "tskip",
    "strong-intra-smoothing",
    "constrained-intra",
    "cu-lossless",
    "aud",
]
x265_options = st.fixed_dictionaries(
    {
        "ctu": st.sampled_from([16, 32, 64]),
        "max-tu-size": st.sampled_from([16, 32]),
        "tu-intra-depth": st.integers(1, 3),
        "crf": st.integers(0, 51),
        "aq-mode": st.integers(0, 2),
        "qg-size": st.sampled_from([8, 16, 32]),
        "cbqpoffs": st.integers(-12, 6),  # above that, x265 can deblock chroma wrongly
        "crqpoffs": st.integers(-12, 6),
        "deblock": st.sampled_from(["false", "0,0", "-3,4", "6,-6"]),
        "scaling-list": st.sampled_from(["off", "default"]),
        "hash": st.sampled_from([1, 3]),
        "lossless": st.sampled_from([0, 0, 0, 1]),
        **{name: st.integers(0, 1) for name in SWITCHES},
    }
)


def x265(rng, width, height, count, options, format="yuv420p"):
    context = av.CodecContext.create("libx265", "w")
    context.width, context.height, context.pix_fmt, context.framerate = width, height, format, 25
    options = {"keyint": 1, "log-level": "none", "pools": 1, "frame-threads": 1} | options
    context.options = {"x265-params": ":".join(f"{name}={value}" for name, value in options.items())}
    packets = []
    for index in range(count):
        coarse = texture(rng, height * 3 // 2, width) // 2 + rng.integers(
            0, 9, (height * 3 // 2, width), np.uint8
        )
        frame = av.VideoFrame.from_ndarray(coarse, "yuv420p").reformat(format=format)
        frame.pts = index
        packets += context.encode(frame)
    return b"".join(bytes(packet) for packet in packets + context.encode(None))


@pytest.mark.parametrize(("path", "md5"), vectors("hevc", "hevc_tools"))
@pytest.mark.parametrize("threads", [1, 3])
def test_vectors_are_exact(path, md5, threads, each_instruction_set):
    witness = Witness()
    frames = decode(path.read_bytes(), threads=threads, checksums=True, _observer=witness)
    assert hashlib.md5(b"".join(frame.tobytes() for frame in frames)).hexdigest() == md5
    assert all(frame.coding.checksum_matches for frame in frames)
    assert witness.violations == []
    assert witness.features == [] or path.parent.name == "hevc_tools"


@settings(max_examples=settings().max_examples // 2)
@given(generators, st.integers(32, 100), st.integers(32, 70), x265_options)
def test_x265_streams_match_their_own_hashes_and_ffmpeg(rng, columns, rows, options):
    stream, witness = x265(rng, 2 * columns, 2 * rows, 2, options), Witness()
    frames = decode(stream, checksums=True, _observer=witness)
    assert [frame.coding.checksum_matches for frame in frames] == [True, True]
    assert [error for error in witness.violations if error.element != "general_level_idc"] == []
    if not witness.features:
        assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


def test_x265_crc():
    """On one row of tree units, because x265 starts the CRC of chroma anew in each."""
    stream = x265(np.random.default_rng(1), 128, 64, 1, {"hash": 2, "ctu": 64})
    assert decode(stream, checksums=True)[0].coding.checksum_matches


def test_x265_slices_and_hrd_parameters():
    options = {"slices": 3, "ctu": 32, "hrd": 1, "vbv-maxrate": 900, "vbv-bufsize": 900}
    stream, witness = x265(np.random.default_rng(1), 160, 192, 2, options), Witness(traces=True)
    frames = decode(stream, _observer=witness)
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))
    assert frames[0].coding.slices == 3
    assert frames[0].display.fps == 25
    assert witness.violations == []
    assert next(
        unit.header for unit in witness.units if unit.name == "SPS"
    ).vui.hrd.nal_hrd_parameters_present_flag


@pytest.mark.parametrize("conceal", [False, True])
def test_inter_pictures_are_refused_after_the_first_is_delivered(conceal):
    stream = x265(np.random.default_rng(1), 64, 64, 3, {"keyint": 9, "bframes": 0, "scenecut": 0})
    frames, error = decode_until_error(stream, conceal=conceal)
    assert isinstance(error, UnsupportedError)
    assert (error.frame, error.reason) == (1, "HEVC with P slices is not supported")
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc")[:1])


@pytest.mark.parametrize(
    ("format", "name"), [("yuv444p", "4:4:4"), ("yuv422p", "4:2:2"), ("gray", "monochrome")]
)
def test_other_formats_are_refused_by_name(format, name):
    _, error = decode_until_error(x265(np.random.default_rng(1), 64, 64, 1, {}, format))
    assert isinstance(error, UnsupportedError)
    assert name in error.reason

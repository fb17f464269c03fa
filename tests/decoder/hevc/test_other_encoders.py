"""Streams from HM, x265, phones and broadcasters."""

import hashlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bitskip
from bitskip.picture.errors import UnsupportedError
from tests.support.hevc_streams import Witness, decode, decode_until_error
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.shared import vectors
from tests.support.x265 import x265_stream

VECTORS = vectors("hevc", "hevc_tools", "hevc_inter")
SWITCHES = [
    "wpp",
    "sao",
    "signhide",
    "tskip",
    "strong-intra-smoothing",
    "constrained-intra",
    "cu-lossless",
    "aud",
    "rect",
    "amp",
    "weightp",
    "weightb",
    "temporal-mvp",
    "open-gop",
    "b-pyramid",
    "b-intra",
]
x265_options = st.fixed_dictionaries(
    {
        "ctu": st.sampled_from([16, 32, 64]),
        "max-tu-size": st.sampled_from([16, 32]),
        "tu-intra-depth": st.integers(1, 3),
        "tu-inter-depth": st.integers(1, 3),
        "format": st.sampled_from(["yuv420p", "yuv420p10le"]),
        "keyint": st.sampled_from([1, 4, 250]),
        "bframes": st.integers(0, 4),
        "b-adapt": st.just(0),
        "ref": st.integers(1, 4),
        "max-merge": st.integers(1, 5),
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


@pytest.mark.parametrize(("path", "md5"), VECTORS)
def test_vectors_are_exact(path, md5, each_instruction_set):
    if each_instruction_set == "off" and path.suffix != ".265" and settings().max_examples < 100:
        pytest.skip("the plain kernels take the large vectors in the long profile only")
    digest = hashlib.md5()
    for frame in bitskip.decode(path, threads=1 if each_instruction_set == "off" else 3):
        digest.update(frame.tobytes())
    assert digest.hexdigest() == md5


@pytest.mark.parametrize(("path", "md5"), [one for one in VECTORS if "/hm_" in (one.id or "/hm_")])
def test_hm_vectors_match_their_hashes_and_break_no_rule(path, md5):
    witness = Witness()
    frames = decode(path.read_bytes(), threads=1, checksums=True, _observer=witness)
    assert {frame.coding.checksum_matches for frame in frames} == {True}
    assert [error for error in witness.violations if error.element != "general_level_idc"] == []


@pytest.mark.parametrize(("path", "md5"), vectors("hevc_beyond"))
def test_range_extensions_are_refused_by_name(path, md5):
    with pytest.raises(UnsupportedError, match=r"HEVC with (12-bit|4:2:2|4:4:4)"):
        decode(path.read_bytes())


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(32, 70), st.integers(32, 50), x265_options)
def test_x265_streams_match_their_own_hashes_and_ffmpeg(columns, rows, options):
    stream, witness = x265_stream(2 * columns, 2 * rows, 7, **options), Witness()
    frames = decode(stream, checksums=True, _observer=witness)
    assert [frame.coding.checksum_matches for frame in frames] == [True] * 7
    assert [error for error in witness.violations if error.element != "general_level_idc"] == []
    if not witness.features:
        assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


@pytest.mark.parametrize("format", ["yuv420p", "yuv420p10le"])
def test_x265_crc(format):
    """On one row of tree units, because x265 starts the CRC of chroma anew in each."""
    stream = x265_stream(128, 64, 1, format, hash=2, ctu=64)
    assert decode(stream, checksums=True)[0].coding.checksum_matches


def test_x265_slices_and_hrd_parameters():
    options = {"slices": 3, "ctu": 32, "hrd": 1, "vbv-maxrate": 900, "vbv-bufsize": 900}
    stream, witness = x265_stream(160, 192, 2, **options), Witness(traces=True)
    frames = decode(stream, _observer=witness)
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))
    assert frames[0].coding.slices == 3
    assert frames[0].display.fps == 25
    assert witness.violations == []
    assert next(
        unit.header for unit in witness.units if unit.name == "SPS"
    ).vui.hrd.nal_hrd_parameters_present_flag


@pytest.mark.parametrize(
    ("format", "name"), [("yuv444p", "4:4:4"), ("yuv422p", "4:2:2"), ("gray", "monochrome")]
)
def test_other_formats_are_refused_by_name(format, name):
    _, error = decode_until_error(x265_stream(64, 64, 1, format))
    assert isinstance(error, UnsupportedError)
    assert name in error.reason

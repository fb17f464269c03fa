import hashlib
from dataclasses import replace

import pytest

import bitskip
from bitskip import VerificationError
from bitskip.bitstream.nal import split_units
from bitskip.conformance import judge
from bitskip.conformance.compare import first_difference, round_tripped
from bitskip.encoding import packets_of
from bitskip.media.drawing import draw_clip
from tests.support.files import Trickle, ffmpeg_write, noise_frame
from tests.support.judges import ffmpeg_planes
from tests.support.shared import SHARED, needs_shared
from tests.support.x264 import x264_packets

CLIP = list(draw_clip(64, 48, 3))
CODECS = [{}, {"abs": True}, {"codec": "hevc"}]


def statuses(result):
    return " ".join(check.status for check in result.checks.values())


def with_sample_changed(frame, plane, x, y):
    samples = getattr(frame, plane).copy()
    samples[y, x] ^= 1
    return replace(frame, **{plane: samples})


@pytest.mark.parametrize("options", CODECS)
def test_what_could_not_run_is_not_called_passed(options):
    result = bitskip.verify(Trickle(bitskip.encode(CLIP, **options), 100))
    assert statuses(result) == "passed passed skipped skipped"
    assert (bool(result), result.frames, result.psnr) == (True, 3, None)


@pytest.mark.parametrize(("encoder", "checksums"), [("libx264", "skipped"), ("libx265", "passed")])
def test_another_encoders_container_passes(tmp_path, encoder, checksums):
    path = ffmpeg_write(tmp_path / "a.mkv", CLIP, encoder)
    result = bitskip.verify(path, CLIP)
    assert statuses(result) == f"passed passed {checksums} passed"
    assert result.md5 == hashlib.md5(b"".join(frame.tobytes() for frame in bitskip.read(path))).hexdigest()
    assert 25 < result.psnr["y"] < 50 and 0.7 < result.ssim["y"] < 1


@pytest.mark.parametrize("options", CODECS)
def test_damage_is_located_and_the_other_checks_do_not_pass(options):
    result = bitskip.verify(bitskip.encode(CLIP, keyint=1, **options)[:-100], CLIP)
    assert statuses(result) == "failed skipped skipped skipped"
    finding = result.checks["syntax"].findings[-1]
    assert (bool(result), result.frames, finding.frame) == (False, 2, 2)
    assert None not in (finding.macroblock, finding.byte, finding.bit)


@pytest.mark.parametrize("options", CODECS)
def test_a_wrong_checksum_names_its_frame(options):
    stream = bytearray(bitskip.encode(CLIP, hash=True, **options))
    seis = [unit for unit in split_units(bytes(stream)) if unit.data[0] in (6, 0x50)]
    stream[seis[1].offset + len(seis[1].data) - 3] ^= 0x10
    result = bitskip.verify(stream)
    assert [finding.frame for finding in result.checks["checksums"].findings] == [1]
    assert not result


def test_a_quirk_decodes_but_is_reported():
    stream = b"junk" + bitskip.encode(CLIP)
    assert len(list(bitskip.decode(stream))) == 3
    assert statuses(bitskip.verify(stream)) == "failed passed skipped skipped"


def test_a_level_that_is_too_low_is_reported():
    stream = bytearray(bitskip.encode(draw_clip(352, 288, 1), preset="fast"))
    stream[split_units(bytes(stream))[0].offset + 3] = 10
    assert "level" in str(bitskip.verify(stream).checks["syntax"].findings[0])


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (
            lambda frames: [frames[0], with_sample_changed(frames[1], "v", 17, 9)],
            "frame 1, macroblock 6: V at (17, 9)",
        ),
        (lambda frames: frames[:2], "frame 2: FFmpeg gives no such picture"),
        (lambda frames: frames + frames, "FFmpeg gives 6 pictures, not 3"),
        (lambda frames: [frames[0], frames[2], frames[1]], "frame 2: FFmpeg gives the picture earlier"),
    ],
)
def test_disagreement_with_ffmpeg_fails(monkeypatch, spoil, finding):
    honest = judge.ffmpeg_frames
    monkeypatch.setattr(judge, "ffmpeg_frames", lambda *stream: iter(spoil(list(honest(*stream)))))
    result = bitskip.verify(bitskip.encode(CLIP))
    assert statuses(result) == "passed failed skipped skipped"
    assert str(result.checks["ffmpeg"].findings[0]).startswith(finding)


def test_the_first_difference_is_first_in_macroblock_order():
    spoilt = with_sample_changed(with_sample_changed(CLIP[0], "y", 50, 16), "y", 20, 31)
    assert first_difference(CLIP[0], spoilt, "").macroblock == 5
    assert first_difference(CLIP[0], with_sample_changed(spoilt, "u", 0, 15), "").macroblock == 4


@pytest.mark.parametrize(
    ("source", "status", "words"),
    [
        (CLIP + CLIP, "passed", "the source has more"),
        (CLIP[:2], "failed", "the source has only 2 frames"),
        (list(draw_clip(32, 48, 3)), "failed", "64x48, but the source is 32x48"),
    ],
)
def test_a_source_must_fit(source, status, words):
    check = bitskip.verify(bitskip.encode(CLIP), source).checks["source"]
    assert check.status == status and words in repr(check)


def test_an_unsupported_stream_is_neither_passed_nor_called_wrong():
    result = bitskip.verify(bitskip.encode(CLIP, abs=True).replace(b"ABS\1", b"ABS\x63"))
    assert (bool(result), statuses(result)) == (False, "skipped skipped skipped skipped")
    assert "ABS version" in result.checks["syntax"].findings[0].reason


@needs_shared
@pytest.mark.parametrize(
    ("name", "feature"), [("fmo_type1", "slice groups"), ("aso", "arbitrary slice order")]
)
def test_ffmpeg_does_not_judge_what_it_gets_wrong(name, feature):
    check = bitskip.verify(SHARED / "vectors" / "baseline" / f"{name}.264").checks["ffmpeg"]
    assert check.status == "skipped" and feature in check.detail


def test_too_many_bits_or_vectors_are_a_warning_unless_strict(tmp_path):
    moving = [noise_frame(64, 48, seed=seed) for seed in range(3)]
    settings = {"x264-params": "partitions=all:level=3:subme=1:scenecut=0:bframes=0", "qp": "10"}
    stream = bytearray(ffmpeg_write(tmp_path / "a.h264", moving, **settings).read_bytes())
    stream[split_units(bytes(stream))[0].offset + 3] = 31  # from 32 vectors in two macroblocks to 16
    lenient, strict = (bitskip.verify(stream, strict=strict).checks["syntax"] for strict in (False, True))
    assert (lenient.status, strict.status) == ("passed", "failed")
    assert lenient.warnings == strict.findings
    assert [finding.reason for finding in strict.findings] == [
        "a macroblock takes more than 3200 bits",
        "level 3.1 allows 16 vectors in two macroblocks",
    ]


def test_deep_pcm_excuses_ffmpeg_only_where_it_differs():
    # Noise is coded as I_PCM at the lowest QP; its flat edges let the filter act on them.
    frame = noise_frame(32, 16, 10)
    for plane in frame.planes:
        middle = plane.shape[1] // 2
        plane[:, middle - 2 : middle], plane[:, middle:] = 500, 540

    def checked(neighbour_qp):
        choices = bitskip.Choices(qp=[[-12, neighbour_qp]])
        return bitskip.verify(bitskip.encode(frame, frame_decision=lambda _: choices)).checks["ffmpeg"]

    assert checked(0).status == "passed"
    assert (checked(46).status, "I_PCM" in checked(46).detail) == ("skipped", True)


def test_the_encoders_own_check_bites():
    packets = list(packets_of(CLIP, bitskip.Options(), reconstruct=True))
    assert len(ffmpeg_planes(b"".join(packet.data for packet in round_tripped(packets)))) == 3
    spoilt = with_sample_changed(packets[2].reconstruction, "y", 63, 47)
    for last, message in (
        (replace(packets[2], reconstruction=spoilt), r"frame 2, macroblock 11: Y at \(63, 47\)"),
        (replace(packets[2], data=packets[2].data + b"\0\0\0junk" + packets[0].data), "breaks the standard"),
        (replace(packets[2], data=b""), "frame 2: the stream does not decode to a picture"),
        (replace(packets[2], data=packets[2].data[:-9]), "does not decode: frame 2"),
    ):
        with pytest.raises(VerificationError, match=message):
            list(round_tripped([*packets[:2], last]))


@pytest.mark.parametrize("cut", range(2, 7))
def test_a_cut_stream_with_b_pictures_is_blamed_only_where_it_is_cut(cut):
    packets = x264_packets(b_adapt=0)
    result = bitskip.verify(b"".join(packets[:cut]) + packets[cut][: len(packets[cut]) // 2])
    assert statuses(result) == "failed skipped skipped skipped"
    assert [finding.frame for finding in result.checks["syntax"].findings] == [cut]


@needs_shared
def test_what_ffmpeg_refuses_is_skipped():
    result = bitskip.verify(SHARED / "vectors" / "real" / "heif_B020_two_layers.265")
    assert (
        result and result.checks["ffmpeg"].status == "skipped" and "refuses" in result.checks["ffmpeg"].detail
    )

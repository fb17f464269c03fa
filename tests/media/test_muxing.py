"""Writing containers: order, times and sound, judged by FFmpeg."""

import io
import itertools
from dataclasses import replace
from fractions import Fraction

import av
import pytest

import bitskip
from bitskip import BitskipWarning, MediaError, OptionError
from bitskip.bitstream.h264.headers.parameter_sets import sps_unit
from bitskip.bitstream.nal import split_units
from bitskip.media.scanning.scanner import scanner_for
from tests.support.files import Trickle
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.remux import encoded, pyav_frames, with_sound
from tests.support.scene import scene
from tests.support.shared import SHARED, needs_shared
from tests.support.x264 import x264_stream
from tests.support.x265 import x265_stream

SUFFIXES = ["mp4", "mov", "mkv", "ts"]
TIMES = [Fraction(ms, 1000) for ms in (0, 33, 67, 500, 510, 900, 2000, 2033, 2067, 2500)]
CLIP = list(scene(64, 48, len(TIMES)))


def times_in(path):
    times = pyav_frames(path)[1]
    return [time - times[0] for time in times]


def sound_in(path):
    """The packets' bytes, and the time of the first against the first frame's."""
    with av.open(str(path)) as container:
        packets = [packet for packet in container.demux(audio=0) if packet.size]
        start = packets[0].pts * packets[0].time_base - pyav_frames(path)[1][0]
        return [bytes(packet) for packet in packets], start


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("options", [{}, {"bframes": 3, "b_adapt": False}, {"codec": "hevc"}], ids=str)
def test_each_frame_keeps_its_time(tmp_path, suffix, options):
    frames = [replace(frame, time=7 + time) for frame, time in zip(CLIP, TIMES, strict=True)]
    bitskip.write(path := tmp_path / f"a.{suffix}", frames, **options)
    assert times_in(path) == [frame.time for frame in bitskip.decode(path)] == TIMES
    assert bitskip.verify(path, CLIP, strict=True).psnr["y"] > 30


def test_a_fixed_rate_replaces_the_times_and_a_plain_stream_says_that_it_loses_them(tmp_path):
    source = encoded(tmp_path / "a.mkv", 6, times=[0, 1, 2, 20, 40, 41])
    bitskip.write(tmp_path / "b.mp4", bitskip.read(source, fps=10))
    assert times_in(tmp_path / "b.mp4") == [Fraction(number, 10) for number in range(6)]
    for name in ("b.264", "b.y4m"):
        with pytest.warns(BitskipWarning, match="the frame rate varies"):
            bitskip.write(tmp_path / name, bitskip.read(source))


def test_a_recording_whose_rate_is_its_clock(tmp_path):
    times = [0, 40, 75, 105, 149, 169, 200]
    source = encoded(tmp_path / "a.webm", 7, "libvpx", rate=1000, times=times)
    assert next(bitskip.read(source)).display.fps == 30
    bitskip.write(tmp_path / "b.mp4", bitskip.read(source))
    assert [time * 1000 for time in times_in(tmp_path / "b.mp4")] == times


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_foreign_streams_with_b_pictures_and_joins(tmp_path, suffix, codec):
    make = x264_stream if codec == "h264" else x265_stream
    stream = make(64, 64, 5, bframes=0, qp=30) + make(
        64, 64, 20, bframes=5, b_adapt=0, keyint=12, open_gop=1, qp=24
    )
    bitskip.write(path := tmp_path / f"a.{suffix}", stream)
    assert_same_pictures(pyav_frames(path)[0], ffmpeg_planes(stream, codec))
    assert times_in(path) == [Fraction(number, 25) for number in range(25)]
    assert_same_pictures(bitskip.Video(path)[::-6], ffmpeg_planes(stream, codec)[::-6])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_b_pictures_go_into_an_open_file(tmp_path, suffix):
    stream, file = x264_stream(b_adapt=0), io.BytesIO()
    file.name = f"a.{suffix}"
    bitskip.write(file, stream)
    frames = list(bitskip.decode(Trickle(file.getvalue(), 999)))
    assert_same_pictures(frames, ffmpeg_planes(stream))
    assert [frame.time * 25 for frame in frames] == list(range(8))


def test_a_stream_that_does_not_say_how_far_it_reorders(tmp_path):
    def silent(stream):
        first = next(scanner_for("h264").access_units(split_units(stream)))
        return stream.replace(
            first.units[0].data, sps_unit(first.sps | {"vui_parameters_present_flag": 0})[4:]
        )

    deep = silent(x264_stream(count=9, b_adapt=0))
    for stream, count in ((deep, 9), (silent(x264_stream(count=20, bframes=0, ref=1)) + deep, 29)):
        bitskip.write(path := tmp_path / "a.mp4", stream)
        assert [frame.time * 25 for frame in bitskip.decode(path)] == list(range(count))
        assert_same_pictures(bitskip.Video(path)[:], list(bitskip.decode(stream)))


def test_arbitrary_slice_order_makes_one_sample_of_each_picture(tmp_path):
    stream = bitskip.encode(CLIP[:4], slices=3)
    sps, pps, *slices = (unit.data for unit in split_units(stream))
    backwards = [unit for start in range(0, 12, 3) for unit in reversed(slices[start : start + 3])]
    bitskip.write(
        path := tmp_path / "a.mp4", b"\0\0\1".join([b"", sps[:2] + b"\x80" + sps[3:], pps, *backwards])
    )
    assert_same_pictures(list(bitskip.decode(path)), ffmpeg_planes(stream))
    assert bitskip.read(path).frame_count == len(bitskip.Video(path)) == 4


def test_pulldown_gives_each_frame_its_fields(tmp_path):
    stream = x264_stream(count=4, bframes=0, pic_struct=1)
    doubled = stream.replace(b"\x06\x01\x01\x04\x80", b"\x06\x01\x01\x72\x80")  # pic_struct 7
    assert doubled != stream
    bitskip.write(tmp_path / "a.mp4", doubled)
    assert times_in(tmp_path / "a.mp4") == [Fraction(2 * number, 25) for number in range(4)]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_rate_that_no_container_holds_is_refused(tmp_path, suffix):
    clip = b"YUV4MPEG2 W16 H16 F%s\n" + 3 * (b"FRAME\n" + bytes(384))
    for rate in (b"1:999999", b"999999999:1"):
        with (
            pytest.raises(MediaError, match="--fps"),
            pytest.warns() if rate[0] == ord("9") else io.BytesIO(),
        ):
            bitskip.write(tmp_path / f"a.{suffix}", bitskip.read(clip % rate))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("given", "wanted"), [*itertools.product(["mp4"], SUFFIXES), ("ts", "mp4"), ("mkv", "mov")]
)
def test_sound_is_copied_in_step(tmp_path, given, wanted):
    source = with_sound(encoded(tmp_path / "a.mp4", 25), tmp_path / f"b.{given}")
    bitskip.write(path := tmp_path / f"c.{wanted}", bitskip.read(source), audio=True, bframes=2)
    (theirs, their_start), (ours, our_start) = sound_in(source), sound_in(path)
    assert len(ours) == len(theirs) and abs(our_start - their_start) < 0.002
    assert all(a.endswith(b[7:]) for a, b in zip(ours, theirs, strict=True))  # TS adds headers


def test_sound_is_never_lost_in_silence(tmp_path):
    source = with_sound(encoded(tmp_path / "a.mp4", 2), tmp_path / "b.mov", "pcm_s16le")
    with pytest.warns(BitskipWarning, match=r"the sound of .* is left out; --audio"):
        bitskip.write(tmp_path / "c.mp4", bitskip.read(source))
    with pytest.warns(BitskipWarning, match="has no sound to copy"):
        bitskip.write(tmp_path / "c.mp4", bitskip.read(tmp_path / "a.mp4"), audio=True)
    for name, keywords, reason in (
        ("d.ts", {}, "cannot hold pcm_s16le audio"),
        ("d.264", {}, "needs a container"),
        ("d.mkv", {"fps": 50}, "another frame rate"),
    ):
        with pytest.raises(OptionError, match=reason):
            bitskip.write(tmp_path / name, bitskip.read(source), audio=True, **keywords)
    assert not list(tmp_path.glob("d.*"))


@pytest.mark.parametrize("name", ["a.264", "a.mp4", "a.mkv", "a.ts", "a.y4m"])
def test_a_file_that_takes_part_of_each_write_gets_all(name):
    class Sipping:
        def __init__(self, most):
            self.name, self.data, self.most = name, b"", most

        def write(self, data):
            self.data += bytes(data[: self.most])
            return len(data[: self.most])

    bitskip.write(slow := Sipping(100), CLIP)
    bitskip.write(quick := Sipping(1 << 30), CLIP)
    assert len(slow.data) == len(quick.data) and len(list(bitskip.read(slow.data))) == len(CLIP)


@pytest.mark.parametrize("opener", [bitskip.read, bitskip.decode, bitskip.Video])
def test_an_input_is_not_replaced(tmp_path, opener):
    before = (path := encoded(tmp_path / "a.mp4", 2)).read_bytes()
    with pytest.raises(OptionError, match="is also the input"):
        bitskip.write(path, opener(path))
    assert path.read_bytes() == before


@needs_shared
@pytest.mark.parametrize(("name", "seconds"), [("vfr.mkv", 3.7), ("recorder.webm", 1.0)])
def test_the_shared_files_keep_their_length(tmp_path, name, seconds):
    bitskip.write(tmp_path / "a.mp4", bitskip.read(SHARED / "files" / name))
    with av.open(str(tmp_path / "a.mp4")) as container:
        assert container.duration / 1e6 == pytest.approx(seconds, abs=0.05)
    assert times_in(tmp_path / "a.mp4") == times_in(SHARED / "files" / name)

import io
import wave
from fractions import Fraction

import av
import numpy as np
import pytest

import bitskip
from bitskip import BitskipWarning, MediaError, OptionError, UnsupportedError
from bitskip.media.drawing import draw_clip
from bitskip.media.stream import Stream
from tests.support.files import Trickle, ffmpeg_write, ffmpeg_write_image
from tests.support.judges import assert_same_pictures, ffmpeg_planes

CLIP = list(draw_clip(80, 64, 6))
ENCODERS = {"h264": "libx264", "hevc": "libx265"}


def plain_stream(tmp_path, codec="h264", **options):
    return ffmpeg_write(tmp_path / "plain", CLIP, ENCODERS[codec], format=codec, **options).read_bytes()


@pytest.mark.parametrize("codec", ENCODERS)
@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv", "ts", "m2ts"])
def test_a_stream_comes_out_of_its_container(tmp_path, codec, suffix):
    path = ffmpeg_write(tmp_path / f"a.{suffix}", CLIP, ENCODERS[codec], rate=30).rename(tmp_path / "a.264")
    with Stream(path) as stream:
        assert stream.shown(CLIP[0]).display.fps == 30
        assert_same_pictures(ffmpeg_planes(b"".join(stream), codec), list(bitskip.read(path)))


@pytest.mark.parametrize("suffix", ["mkv", "ts"])
def test_a_container_comes_through_a_pipe(tmp_path, suffix):
    data = ffmpeg_write(tmp_path / f"a.{suffix}", CLIP).read_bytes()
    assert b"".join(Stream(Trickle(data, 500))) == b"".join(Stream(data))
    assert len(list(bitskip.read(Trickle(data, 500)))) == len(CLIP)


@pytest.mark.parametrize("before", [b"", b"\0\0\0", b"junk", 70_000 * b"\x55"], ids=len)
def test_a_plain_stream_is_left_as_it_is(tmp_path, before):
    data = before + plain_stream(tmp_path)
    assert b"".join(Stream(data)) == data


def test_ctrl_c_is_not_taken_for_the_end_of_a_pipe(tmp_path):
    class Interrupted(Trickle):
        def read(self, count):
            if self._position > 1000:
                raise KeyboardInterrupt
            return super().read(count)

    with pytest.raises(KeyboardInterrupt):
        list(bitskip.read(Interrupted(ffmpeg_write(tmp_path / "a.mkv", CLIP).read_bytes(), 500)))


def test_other_content_is_named(tmp_path):
    with wave.open(str(tmp_path / "a.wav"), "w") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(1600))
    for opener in (Stream, bitskip.read):
        with pytest.raises(MediaError, match="has no video; it holds pcm_s16le audio"):
            opener(tmp_path / "a.wav")
    for codec, name in (("mpeg4", "a.mp4"), ("mpeg2video", "a.mpg"), ("mpeg2video", "a.m2v")):
        with pytest.raises(UnsupportedError, match=f"holds {codec}"):
            Stream(ffmpeg_write(tmp_path / name, CLIP, codec))
    with pytest.raises(MediaError, match="Y4M pictures"):
        Stream(b"YUV4MPEG2 W2 H2\n")


def test_text_is_not_drawn_as_video(tmp_path):
    (tmp_path / "notes.txt").write_text("Some words.\n" * 500)
    with pytest.raises(MediaError, match=r"notes\.txt"):
        bitskip.read(tmp_path / "notes.txt")


def test_a_playlist_opens_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ffmpeg_write(tmp_path / "a.ts", CLIP)
    (tmp_path / "a.ffconcat").write_text("ffconcat version 1.0\nfile a.ts\n")
    (tmp_path / "a.m3u8").write_text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\na.ts\n#EXT-X-ENDLIST\n")
    for name in ("a.ffconcat", "a.m3u8"):
        with av.open(name) as unguarded:
            assert next(unguarded.decode())
        with pytest.raises(MediaError):
            list(bitskip.read(name))


def test_a_url_is_only_a_file_name(tmp_path):
    with pytest.raises(MediaError, match="No such file"):
        bitskip.read(f"file:{ffmpeg_write(tmp_path / 'a.mp4', CLIP)}")


def test_a_cut_off_mp4_says_so(tmp_path):
    data = ffmpeg_write(tmp_path / "a.mp4", CLIP, muxer={"movflags": "faststart"}, g="1").read_bytes()
    with pytest.raises(MediaError, match=r"cut off after [34] of 6 frames"):
        list(Stream(data[: len(data) * 3 // 4]))
    with pytest.raises(MediaError, match="cut off after 5 of 6 frames"):
        list(Stream(data[:-10]))
    with pytest.raises(MediaError, match="damaged"):
        Stream(data[:100])


def test_a_cut_off_matroska_file_says_so(tmp_path):
    data = ffmpeg_write(tmp_path / "a.mkv", CLIP, g="1").read_bytes()
    with pytest.raises(MediaError, match=f"has {len(data) - 900:,} of {len(data):,} bytes"):
        list(Stream(data[:-900]))
    assert list(Stream(ffmpeg_write(tmp_path / "live.mkv", CLIP, muxer={"live": "1"})))


@pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
@pytest.mark.parametrize("name", ["a %d.PNG", "a.jpg"])
def test_an_image_keeps_its_colours(tmp_path, name):
    rgb = next(draw_clip(162, 120, 1)).to_rgb()[:119, :161].copy()
    (frame,) = bitskip.read(ffmpeg_write_image(tmp_path / name, rgb))
    assert np.abs(frame.to_rgb().astype(int) - rgb).mean() < 4


@pytest.mark.parametrize(("degrees", "mirrored"), [(90, False), (180, False), (-90, False), (0, True)])
def test_a_phones_video_is_turned_upright(tmp_path, degrees, mirrored):
    def turn(video):
        video.set_display_rotation(degrees, hflip=mirrored)

    stored = next(bitskip.read(ffmpeg_write(tmp_path / "a.mp4", CLIP[:1])))
    shown = bitskip.read(ffmpeg_write(tmp_path / "b.mp4", CLIP[:1], prepare=turn))
    expected = [np.fliplr(plane) if mirrored else np.rot90(plane, degrees // 90) for plane in stored.planes]
    assert_same_pictures(list(shown), [expected])


def test_a_varying_rate_keeps_its_duration(tmp_path):
    path = ffmpeg_write(tmp_path / "a.mp4", CLIP, rate=30, times=[0, 1, 2, 5, 10, 11], bf="0")
    assert next(bitskip.read(path)).display.fps == 15


def test_rgb_input_gets_a_notice(tmp_path):
    with pytest.warns(BitskipWarning, match="rgb24; converted"):
        list(bitskip.read(ffmpeg_write_image(tmp_path / "a.png", CLIP[0].to_rgb())))


@pytest.mark.parametrize(("codec", "tag"), [("h264", "avc1"), ("hevc", "hvc1")])
@pytest.mark.parametrize("fps", [None, Fraction(30000, 1001), Fraction(1, 2)])
def test_mp4_has_the_pictures_at_the_right_times(tmp_path, codec, tag, fps):
    stream = plain_stream(tmp_path, codec, rate=50, bf="0", g="4")
    bitskip.write(tmp_path / "a.MP4", stream, fps=fps)
    with av.open(str(tmp_path / "a.MP4")) as container:
        video = container.streams.video[0]
        packets = [packet for packet in container.demux() if packet.size]
        assert video.codec_context.codec_tag == tag
        assert video.duration * video.time_base == Fraction(6) / (fps or 50)
        assert [packet.pts * packet.time_base * (fps or 50) for packet in packets] == list(range(6))
    assert [packet.is_keyframe for packet in packets] == [codec == "hevc" or n % 4 == 0 for n in range(6)]
    assert_same_pictures(list(bitskip.read(tmp_path / "a.MP4")), ffmpeg_planes(stream, codec))
    data = (tmp_path / "a.MP4").read_bytes()
    assert data.index(b"moov") < data.index(b"mdat")


def test_mp4_goes_into_an_open_file(tmp_path):
    stream, file = plain_stream(tmp_path, bf="0"), io.BytesIO()
    file.name = "a.mp4"
    bitskip.write(file, stream)
    assert_same_pictures(list(bitskip.read(file.getvalue())), ffmpeg_planes(stream))


def test_a_stream_goes_only_where_it_belongs(tmp_path):
    stream = plain_stream(tmp_path)
    with pytest.raises(OptionError, match=r"names an HEVC file, but the stream is H\.264"):
        bitskip.write(tmp_path / "a.265", stream)
    with pytest.raises(OptionError, match="bitskip convert"):
        bitskip.write(tmp_path / "a.mp4", CLIP, abs=True)
    assert [path.name for path in tmp_path.iterdir()] == ["plain"]

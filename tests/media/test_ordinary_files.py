"""Files as other programs write them. `read`, `decode`, `Video` and `verify` must all agree with FFmpeg."""

import hashlib
import struct
from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import settings

import bitskip
from bitskip import BitskipWarning, Hdr, MediaError, OptionError
from bitskip.bitstream.nal import split_units
from tests.support.files import Trickle
from tests.support.judges import assert_same_pictures
from tests.support.remux import encoded, pyav_frames, remuxed, with_box_changed, with_edits, with_entry_box
from tests.support.scene import scene
from tests.support.shared import SHARED, needs_shared, vectors

pytestmark = pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
CODECS = ["libx264", "libx265"]
HDR = Hdr((13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450, 10_000_000, 50), (1000, 400))


def agreed_frames(path, count, expected=None):
    frames = list(bitskip.decode(path))
    assert len(frames) == count
    assert_same_pictures(frames, expected or pyav_frames(path)[0])
    times = [frame.time for frame in frames]
    assert times == sorted(set(times))
    with bitskip.Video(path) as video:
        backwards = [video[number] for number in range(count - 1, -1, -3)]
        assert len(video) == count and [frame.time for frame in backwards] == times[::-3]
        assert [frame.coding.index for frame in backwards] == [frame.coding.index for frame in frames[::-3]]
        assert_same_pictures(backwards, frames[::-3])
    return frames


def assert_verified(path, count):
    result = bitskip.verify(path, path)
    assert (result.ok, result.frames, result.psnr["y"]) == (True, count, 100), result
    assert result.checks["ffmpeg"].detail == f"the same pictures in {count} frame{'s' * (count > 1)}"


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("spans", [[(10, 9)], [(2, 5), (13, 6)], [(17, 4), (1, 3), (9, 8)]], ids=len)
def test_edit_lists(tmp_path, codec, spans):
    whole = pyav_frames(path := encoded(tmp_path / "a.mp4", codec=codec))[0]
    expected = [whole[first + offset] for first, count in spans for offset in range(count)]
    frames = agreed_frames(with_edits(path, *spans), len(expected), expected)
    # FFmpeg starts each later edit a little early.
    assert all(abs(frame.time * 25 - number) <= 2 * (len(spans) - 1) for number, frame in enumerate(frames))
    assert bitskip.read(path).frame_count == bitskip.verify(path).frames == len(expected)
    assert bitskip.verify(path).checks["ffmpeg"].status == "passed"


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts"])
@pytest.mark.parametrize("dropped", [5, 2], ids=["at an open group", "between key frames"])
def test_a_cut_stream_starts_at_its_first_key_frame(tmp_path, codec, suffix, dropped):
    whole = encoded(tmp_path / f"a.{suffix}", codec=codec)
    path = remuxed(
        whole, tmp_path / f"b.{suffix}", lambda number, packet: packet if number >= dropped else None
    )
    agreed_frames(path, 16, pyav_frames(whole)[0][8:])
    assert len(list(bitskip.read(path))) == 16


def one_unit_within_another(data):
    return struct.pack(">I", len(data) + 4) + b"\x0e\x80\x80\x0f\0\0\0\1" + data[4:]


@pytest.mark.parametrize(
    "change",
    [
        one_unit_within_another,
        lambda data: data + bytes(2),
        lambda data: bytes(4) + data + bytes(41),
        lambda data: b"\0\0\0\1" + data[4:],
    ],
    ids=["prefixed", "padded", "empty units", "annex b"],
)
def test_odd_samples(tmp_path, change):
    whole = encoded(tmp_path / "a.mp4", 6)
    path = remuxed(
        whole, tmp_path / "b.mp4", lambda number, packet: change(bytes(packet)) if number else packet
    )
    agreed_frames(path, 6, pyav_frames(whole)[0])


def test_a_sample_of_junk_is_an_error_unless_concealed(tmp_path):
    whole = encoded(tmp_path / "a.mp4", 6)
    path = remuxed(whole, tmp_path / "b.mp4", lambda number, packet: 50 * b"\xee" if number == 3 else packet)
    with pytest.raises(MediaError, match="sample 3 cannot be unpacked"):
        list(bitskip.decode(path))
    assert len(list(bitskip.decode(path, conceal=True))) == 5


@pytest.mark.parametrize("suffix", ["mpg", "vob", "mxf", "avi", "flv", "nut", "asf", "3gp", "m2ts"])
def test_every_container(tmp_path, suffix):
    path = encoded(tmp_path / f"a.{suffix}")
    frames = agreed_frames(path, 24)
    for given in (frames, list(bitskip.read(path))):
        assert [frame.time * 25 for frame in given] == list(range(24)) and given[0].display.fps == 25
    assert_verified(path, 24)
    if suffix not in ("3gp", "mxf"):
        assert_same_pictures(list(bitskip.decode(Trickle(path.read_bytes(), 999))), frames)


def test_stamps_in_decoding_order_are_dealt_out_again(tmp_path):
    def unordered(number, packet):
        packet.pts = packet.dts = number * packet.duration
        return packet

    path = remuxed(encoded(tmp_path / "a.mp4"), tmp_path / "b.mp4", unordered)
    for frames in (agreed_frames(path, 24), bitskip.read(path)):
        assert [frame.time * 25 for frame in frames] == list(range(24))


def test_joined_recordings_run_on_and_keep_their_own_looks(tmp_path):
    parts = [
        encoded(tmp_path / "a.ts", 6, settings=more).read_bytes()
        for more in ("sar=1/1", "sar=4/3:range=pc:fullrange=on")
    ]
    (path := tmp_path / "b.ts").write_bytes(b"".join(parts))
    for frames in (list(bitskip.decode(path)), list(bitskip.read(path))):
        assert [frame.time * 25 for frame in frames] == list(range(12))
        looks = [(frame.display.sample_aspect, frame.display.full_range) for frame in frames]
        assert looks == 6 * [(1, False)] + 6 * [(Fraction(4, 3), True)]
    for name in ("c.264", "c.y4m"):
        with pytest.warns(BitskipWarning, match="frame 6 changes the aspect ratio and range"):
            bitskip.write(tmp_path / name, bitskip.read(path))


def test_the_track_is_the_one_that_ffmpeg_takes(tmp_path):
    sources = [encoded(tmp_path / f"{width}.mkv", 2, size=(width, 48)) for width in (32, 96, 64)]
    with av.open(str(path := tmp_path / "a.mkv"), "w") as output:
        inputs = [av.open(str(source)) for source in sources]
        videos = [output.add_stream_from_template(given.streams.video[0], opaque=True) for given in inputs]
        for given, video in zip(inputs, videos, strict=True):
            for packet in filter(len, map(memoryview, given.demux())):
                packet.obj.stream = video
                output.mux(packet.obj)
    for opener in (bitskip.read, bitskip.decode, bitskip.Video):
        with pytest.warns(BitskipWarning, match=r"1 \(h264 96x48\), 2 \(h264 64x48\); took 1"):
            assert next(iter(opener(path))).width == 96
        assert next(iter(opener(path, track=2))).width == 64
        with pytest.raises(OptionError, match="no video track 3"):
            opener(path, track=3)
    assert bitskip.verify(path, sources[0], track=0).psnr["y"] == 100


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
@pytest.mark.parametrize(
    ("degrees", "mirrored"), [(90, False), (180, False), (-90, False), (0, True), (90, True)]
)
def test_a_turned_video_is_decoded_as_stored_and_verified_either_way(tmp_path, suffix, degrees, mirrored):
    stored = encoded(tmp_path / "a.mp4", 2)
    path = encoded(
        tmp_path / f"b.{suffix}", 2, prepare=lambda video: video.set_display_rotation(degrees, mirrored)
    )
    with pytest.warns(BitskipWarning, match="is stored turned"):
        assert_same_pictures(list(bitskip.decode(path)), pyav_frames(stored)[0])
    assert bitskip.verify(path, path).psnr["u"] == bitskip.verify(path, stored).psnr["u"] == 100


def test_a_clean_aperture_crops(tmp_path):
    y, u, v = pyav_frames(path := encoded(tmp_path / "a.mov", 1))[0][0]
    with_entry_box(path, b"clap", struct.pack(">8i", 40, 1, 30, 1, -8, 1, -6, 2))
    agreed_frames(path, 1, [(y[6:36, 4:44], u[3:18, 2:22], v[3:18, 2:22])])
    assert next(bitskip.decode(path, blocks=["qp"])).blocks.crop == (4, 6)
    assert_verified(path, 1)


def test_the_size_of_a_track_crops_the_last_macroblocks(tmp_path):
    y, u, v = pyav_frames(path := encoded(tmp_path / "a.mov", 1))[0][0]
    with_box_changed(path, b"stsd", lambda old: old[:42] + struct.pack(">H", 40) + old[44:])
    agreed_frames(path, 1, [(y[:40], u[:20], v[:20])])
    assert_verified(path, 1)


def test_colour_tags_in_the_container_alone(tmp_path):
    path = with_entry_box(
        encoded(tmp_path / "a.mp4", 1), b"colr", b"nclx" + struct.pack(">3HB", 9, 16, 9, 128)
    )
    with_entry_box(path, b"mdcv", struct.pack(">8H2I", *HDR.mastering_display))
    with_entry_box(path, b"clli", struct.pack(">2H", *HDR.content_light))
    for display in (next(opener(path)).display for opener in (bitskip.read, bitskip.decode)):
        assert (display.primaries, display.transfer, display.matrix, display.full_range) == (9, 16, 9, True)
        assert display.hdr == HDR


@pytest.mark.parametrize("codec", ["h264", "hevc"])
@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts", "bin"])
def test_chroma_siting_and_hdr_survive_encoding(tmp_path, codec, suffix):
    light = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)"
    source = encoded(tmp_path / "a.mp4", 2, "libx265", f"chromaloc=2:master-display={light}:max-cll=1000,400")
    bitskip.write(path := tmp_path / f"b.{suffix}", bitskip.read(source), codec=codec)
    for frame in (*bitskip.read(source), *bitskip.read(path), *bitskip.decode(path), bitskip.Video(path)[1]):
        assert (frame.display.chroma_location, frame.display.hdr) == (2, HDR)


@pytest.mark.parametrize("suffix", ["ts", "mp4"])
def test_interlaced_input_gets_a_notice(tmp_path, suffix):
    with pytest.warns(BitskipWarning, match="interlaced; its frames are taken as progressive"):
        list(bitskip.read(encoded(tmp_path / f"a.{suffix}", 2, settings="tff=1", size=(64, 64))))


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("seed", range(2))
def test_junk_before_the_first_picture_is_passed_over(tmp_path, codec, seed):
    random, stream = (
        np.random.default_rng(seed),
        encoded(tmp_path / "a", 3, codec, format="h264" if codec == "libx264" else "hevc").read_bytes(),
    )
    junk = b"".join(b"\0\0\1" + random.bytes(40) for _ in range(60))
    with pytest.warns(BitskipWarning, match="passed over"):
        assert_same_pictures(list(bitskip.decode(junk + stream)), list(bitskip.decode(stream)))
    assert len(bitskip.Video(junk + stream)) == 3
    assert not bitskip.verify(junk + stream)


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_a_capture_that_starts_within_a_key_frame(codec):
    stream = bitskip.encode(list(scene(64, 128, 2)), codec=codec, slices=2, keyint=1)
    first = next(unit for unit in split_units(stream) if unit.data[0] in (0x65, 0x28))
    with pytest.warns(BitskipWarning, match="passed over|left out"):
        frames = list(bitskip.decode(stream[: first.offset - 3] + stream[first.offset + len(first.data) :]))
    assert_same_pictures(frames, list(bitskip.decode(stream))[1:])


@pytest.mark.parametrize(("path", "md5"), vectors("real"))
def test_files_from_real_devices(path, md5):
    for frames in (bitskip.decode(path), bitskip.Video(path)):
        assert hashlib.md5(b"".join(frame.tobytes() for frame in frames)).hexdigest() == md5


@needs_shared
@pytest.mark.parametrize(
    ("name", "count"),
    {
        "opengop.mp4": 18,
        "lateidr.mp4": 48,
        "prefixed.mp4": 30,
        "padded.mp4": 30,
        "emptysample.mp4": 30,
        "two_edits.mp4": 18,
        "program.mpg": 30,
        "camera.mxf": 30,
        "programmes.ts": 30,
        "latekey.ts": 20,
        "tracks.mkv": 30,
        "count.mp4": 14,
        "tick.mp4": 3,
    }.items(),
)
def test_the_shared_files(name, count):
    clip = bitskip.read(path := SHARED / "files" / name)
    assert clip.frame_count in (count, None)
    agreed_frames(path, count, list(clip))
    if name != "latekey.ts":  # it does not start as the standard says
        assert_verified(path, count)


@needs_shared
def test_heif_crops_and_tiles():
    files = SHARED / "files"
    for opener in (bitskip.read, bitskip.decode):
        assert next(opener(files / "crop.heic")).y.shape == (30, 40)
        with pytest.raises(MediaError, match="2 tiles"):
            opener(files / "grid.heic")
        assert next(opener(files / "grid.heic", track=1)).y.shape == (128, 128)
    assert_verified(files / "crop.heic", 1)


@pytest.mark.parametrize(("suffix", "codec"), [("mp4", "libx264"), ("mkv", "libx265"), ("ts", "libx264")])
def test_a_damaged_container_gives_frames_or_one_of_our_errors(tmp_path, suffix, codec):
    data = encoded(tmp_path / f"a.{suffix}", 10, codec, size=(32, 32)).read_bytes()
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(settings().max_examples // 4):
        damaged = np.frombuffer(data, "u1").copy()
        damaged[random.integers(len(data), size=8)] = random.integers(256, size=8)
        for use in (bitskip.read, bitskip.decode, lambda source: bitskip.Video(source)[::-4], bitskip.verify):
            try:
                result = use(damaged.tobytes())
                outcomes.add(bool(result if use is bitskip.verify else list(result)))
            except bitskip.BitskipError:
                outcomes.add(False)
    assert outcomes == {False, True}

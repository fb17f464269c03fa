import io
import json
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip import BitskipWarning, MediaError, OptionError
from tests.support.files import Trickle, ffmpeg_write
from tests.support.judges import assert_same_pictures, ffmpeg_planes


def test_a_stream_is_read_from_bytes_a_path_or_a_file(folder, clip):
    stream = bitskip.encode(clip)
    Path("a.264").write_bytes(stream)
    midway = io.BytesIO(b"RIFF" + stream)
    midway.seek(4)
    for source in (
        stream,
        bytearray(stream),
        memoryview(stream),
        "a.264",
        folder / "a.264",
        midway,
        Trickle(stream),
    ):
        assert_same_pictures(list(bitskip.decode(source)), ffmpeg_planes(stream))
    assert not midway.closed


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_strided_and_read_only_arrays_give_the_same_stream(clip, codec):
    def awkward(plane):
        view = np.asfortranarray(plane[::-1].repeat(2, axis=1))[::-1, ::2]
        view.flags.writeable = False
        return view

    expected = bitskip.encode([frame.planes for frame in clip], codec=codec)
    assert bitskip.encode([tuple(map(awkward, frame.planes)) for frame in clip], codec=codec) == expected


@pytest.mark.parametrize("codec", ["h264", "hevc"])
@pytest.mark.parametrize("colour", [{}, {"matrix": 1, "full_range": True}])
def test_rgb_comes_back_by_the_streams_matrix_and_range(codec, colour):
    rgb = np.full((16, 16, 3), (200, 30, 90), np.uint8)
    picture = bitskip.Frame.from_rgb(rgb, **colour) if colour else rgb
    (frame,) = bitskip.decode(bitskip.encode([picture], qp=4, codec=codec))
    assert np.abs(frame.to_rgb().astype(int) - rgb).max() <= 2


def test_the_encoder_takes_keywords_and_arrays():
    with (
        bitskip.Encoder(bitskip.Options(qp=40), keyint=1) as encoder,
        pytest.warns(BitskipWarning, match="odd"),
    ):
        (packet,) = encoder.encode(np.zeros((15, 17, 3), np.uint8)) + encoder.flush()
    assert (packet.qp, ffmpeg_planes(packet.data)[0][0].shape) == (40, (16, 18))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda clip: bitskip.encode([]), MediaError, "no pictures"),
        (lambda clip: bitskip.encode(7), MediaError, "not int"),
        (lambda clip: bitskip.encode(clip, quality=3), OptionError, "quality"),
        (lambda clip: bitskip.read(bitskip.encode(clip, abs=True)), MediaError, "`decode` gives"),
        (lambda clip: bitskip.decode(None), OptionError, "not NoneType"),
        (lambda clip: bitskip.decode(io.StringIO("text")), OptionError, "binary file"),
        (lambda clip: bitskip.decode("none.264"), MediaError, "No such file"),
        (lambda clip: bitskip.write("a.y4m", clip, qp=3), OptionError, "not compressed"),
        (lambda clip: bitskip.write("a.y4m", []), MediaError, "no pictures"),
        (lambda clip: bitskip.write("a.264", b"words"), MediaError, "not an H.264"),
        (lambda clip: bitskip.write(io.StringIO(), clip), OptionError, "binary file"),
        (lambda clip: bitskip.write("in.y4m", bitskip.read("in.y4m")), OptionError, "is also the input"),
    ],
)
def test_a_wrong_call_is_explained_at_once(folder, clip, call, error, message):
    with pytest.raises(error, match=message):
        call(clip)
    assert [path.name for path in folder.iterdir()] == ["in.y4m"]


@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv", "ts"])
def test_containers_decode_as_in_ffmpeg(tmp_path, clip, suffix):
    path = ffmpeg_write(tmp_path / f"a.{suffix}", clip, rate=30)
    frames = list(bitskip.decode(path))
    assert_same_pictures(frames, list(bitskip.read(path)))
    assert frames[0].display.fps == 30


def test_pictures_that_an_edit_list_hides_are_left_out(tmp_path, clip):
    path = ffmpeg_write(tmp_path / "a.mp4", clip, times=[-2, -1, 0, 1])
    frames = list(bitskip.decode(path))
    assert len(frames) == 2
    assert_same_pictures(frames, list(bitskip.read(path)))


def test_separate_coders_run_in_separate_threads_at_once(clip):
    def round_trip(options):
        stream = bitskip.encode(clip, **options)
        return stream, [frame.tobytes() for frame in bitskip.decode(stream)]

    jobs = 3 * [{"qp": 20}, {"abs": True}, {"codec": "hevc"}, {"profile": "high", "slices": 2}]
    with ThreadPoolExecutor(len(jobs)) as pool:
        assert list(pool.map(round_trip, jobs)) == 3 * list(map(round_trip, jobs[:4]))


def test_frames_that_are_dropped_leave_no_threads(clip):
    before = threading.active_count()
    frames = bitskip.decode(bitskip.encode(clip, threads=2), threads=2)
    next(frames)
    del frames
    assert threading.active_count() == before


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_browser_plays_our_mp4(folder, clip):
    bitskip.write("a.mp4", clip, fps=10)
    Path("page.html").write_text(PLAYER)
    flags = "--headless --no-sandbox --allow-file-access-from-files --enable-logging=stderr"
    browser = [
        "chromium",
        *flags.split(),
        f"--user-data-dir={folder}/profile",
        (folder / "page.html").as_uri(),
    ]
    with subprocess.Popen(browser, stderr=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        report = next((line for line in process.stderr if "PLAYED" in line), "PLAYED null PLAYED")
        watchdog.cancel()
        process.terminate()
    assert json.loads(report.split("PLAYED")[1]) == ["ended", 64, 48, 0.4, 4]


PLAYER = """<video muted autoplay></video><script>
const video = document.querySelector("video");
video.onended = video.onerror = event => console.log("PLAYED " + JSON.stringify([
    event.type, video.videoWidth, video.videoHeight, video.duration,
    video.getVideoPlaybackQuality().totalVideoFrames,
]) + " PLAYED");
video.src = "a.mp4";
</script>"""

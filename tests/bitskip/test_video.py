import io
import multiprocessing
import os
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bitskip
from bitskip import BitskipWarning, MediaError, OptionError, StreamError, Video
from bitskip.bitstream.nal import split_units
from bitskip.decoder.job import Job
from tests.support.files import Trickle
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.remux import OPEN_GROUPS, encoded, pyav_frames
from tests.support.scene import scene
from tests.support.x264 import x264_stream

BLOCKS = ["vectors", "references"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return encoded(tmp_path_factory.mktemp("video") / "a.mp4", 40)


@pytest.fixture
def decoded(monkeypatch):
    """The indices of the pictures that are decoded."""
    indices, run = [], Job.run
    monkeypatch.setattr(Job, "run", lambda job: (indices.append(job.index), run(job))[1])
    return indices


@pytest.mark.parametrize(
    ("name", "codec", "settings"),
    [
        ("a.h264", "libx264", OPEN_GROUPS),
        ("a.mp4", "libx264", "keyint=9:slices=2:b-adapt=0"),
        ("a.mkv", "libx264", "keyint=6:intra-refresh=1"),
        ("a.ts", "libx264", OPEN_GROUPS),
        ("a.hevc", "libx265", OPEN_GROUPS),
        ("a.mkv", "libx265", OPEN_GROUPS),
        ("a.ts", "libx265", "keyint=8:min-keyint=8:open-gop=0:radl=2:bframes=3:temporal-layers=2"),
    ],
)
def test_any_frame_is_the_one_that_decode_gives(tmp_path, name, codec, settings):
    path = encoded(tmp_path / name, 30, codec, settings)
    frames = list(bitskip.decode(path, blocks=BLOCKS))
    assert_same_pictures(frames, pyav_frames(path)[0])
    with Video(path, blocks=BLOCKS, threads=2) as video:
        for number in random.Random(1).sample(range(30), 30):
            ours, theirs = video[number], frames[number]
            assert_same_pictures([ours], [theirs])
            coding = replace(ours.coding, order_count=theirs.coding.order_count)
            assert (coding, ours.time, ours.display) == (theirs.coding, theirs.time, theirs.display)
            assert all(
                np.array_equal(getattr(ours.blocks, name), getattr(theirs.blocks, name)) for name in BLOCKS
            )


def test_abs_and_parameter_sets_that_came_long_before():
    clip = list(scene(64, 48, 9))
    stream = bitskip.encode(clip, abs=True, keyint=3)
    assert_same_pictures(Video(stream)[::-2], list(bitskip.decode(stream))[::-2])
    units = [unit.data for unit in split_units(bitskip.encode(clip, keyint=3))]
    once = b"\0\0\1".join([b"", *units[:2], *(unit for unit in units if unit[0] & 31 < 7)])
    joined = once + bitskip.encode(list(scene(32, 32, 2)))
    assert_same_pictures(Video(joined)[::-1], list(bitskip.decode(joined))[::-1])


def test_only_what_is_needed_is_decoded(path, decoded):
    video = Video(path, threads=1)
    assert len(video) == 40 and not decoded
    video[28]
    assert min(decoded) == 21 and len(decoded) <= 6
    decoded.clear()
    assert len(list(video)) == len(decoded) == 40


def test_it_is_a_sequence(path):
    video, planes = Video(path), pyav_frames(path)[0]
    for key in (slice(30, 99), slice(None, None, 13), slice(9, 2, -3), slice(5, 5)):
        assert_same_pictures(video[key], planes[key])
    assert_same_pictures(
        [video[-1], video[np.int64(3)], *video[np.array([7, 2, 7])]], [planes[n] for n in (-1, 3, 7, 2, 7)]
    )
    for number in (40, -41):
        with pytest.raises(IndexError, match="has 40"):
            video[number]
    with pytest.raises(TypeError):
        video[1.5]


def test_a_time_finds_the_frame_on_show(tmp_path):
    video = Video(encoded(tmp_path / "a.mkv", 5, times=[0, 1, 7, 8, 30]))
    found = [video.at(time).time * 25 for time in (0, 0.039, 0.04, 0.279, 0.28, Fraction(8, 25), 1.21)]
    assert found == [0, 0, 1, 1, 7, 8, 30]
    for time in (-0.1, 1.3):
        with pytest.raises(IndexError, match=r"lasts 1\.24 s"):
            video.at(time)
    with pytest.raises(OptionError):
        video.at(float("nan"))
    plain = Video(x264_stream(bframes=0))
    assert (plain.at(0.2).coding.index, plain[5].time) == (5, None)
    with pytest.raises(MediaError, match="neither times nor a frame rate"):
        Video(bitskip.encode(replace(plain[0], display=bitskip.Display()))).at(0)


def test_it_pickles_with_its_index_and_notices_another_file(tmp_path, path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.mp4").write_bytes(path.read_bytes())
    data = pickle.dumps(Video("b.mp4", blocks=iter(BLOCKS)))
    monkeypatch.chdir("/")
    with monkeypatch.context() as patch:
        patch.setattr("bitskip.video.index_of", None)
        frame = pickle.loads(pickle.dumps(pickle.loads(data)[33]))
    assert_same_pictures([frame], [pyav_frames(path)[0][33]])
    assert frame.blocks.vectors is not None
    encoded(tmp_path / "b.mp4", 3)
    assert len(pickle.loads(data)) == 3
    with pytest.raises(TypeError, match="open file"):
        pickle.dumps(Video(io.BytesIO(path.read_bytes())))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_a_forked_worker_share_one(path):
    video, planes = Video(path, threads=2), pyav_frames(path)[0]
    with ThreadPoolExecutor(3) as pool:
        assert_same_pictures(list(pool.map(video.__getitem__, range(0, 30, 3))), planes[:30:3])
    worker = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(not np.array_equal(video[29].y, planes[29][0]))
    )
    worker.start()
    worker.join(60)
    assert worker.exitcode == 0
    assert_same_pictures(video[28:40], planes[28:])


def test_damage_costs_only_the_frames_that_it_touches():
    stream = x264_stream(count=12, keyint=4, bframes=0, scenecut=0)
    hurt = [unit for unit in split_units(stream) if unit.data[0] & 31 in (1, 5)][6]
    video = Video(stream[: hurt.offset + 9] + stream[hurt.offset + len(hurt.data) :])
    with pytest.raises(StreamError) as error:
        video[7]
    assert error.value.frame == 6 and hurt.offset <= error.value.byte <= hurt.offset + 9
    assert_same_pictures(video[[9, 5, 0]], [ffmpeg_planes(stream)[number] for number in (9, 5, 0)])


def test_a_cut_off_file_says_so_and_a_pipe_is_refused(tmp_path):
    data = encoded(tmp_path / "a.mp4", 9, settings="bframes=0", muxer={"movflags": "faststart"}).read_bytes()
    with pytest.warns(BitskipWarning, match="cut off after 8 of 9 frames"):
        video = Video(data[:-5])
        assert len(video) == 8
    with pytest.raises(MediaError, match="cut off"):
        list(video)
    with pytest.raises(MediaError, match="only be read in order"):
        Video(Trickle(data, 999))

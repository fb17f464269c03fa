from fractions import Fraction

import av
import numpy as np
import pytest

import bitskip
from bitskip import BitskipWarning, MediaError, OptionError
from tests.support.files import Trickle, noise_frame
from tests.support.judges import assert_same_pictures


@pytest.mark.parametrize(
    ("name", "size", "depth", "fps"),
    [
        ("x_18x10.yuv", (18, 10), 8, None),
        ("x_qcif.yuv", (176, 144), 8, None),
        ("pacific_cif.yuv", (352, 288), 8, None),
        ("영상 1 18X10.YUV", (18, 10), 8, None),
        ("Pass_18x10_50.yuv", (18, 10), 8, 50),
        ("Market_18x10_29.97fps_10bit_420.yuv", (18, 10), 10, Fraction(2997, 100)),
        ("x_444x422_yuv420p10le.yuv", (444, 422), 10, None),
    ],
)
def test_the_name_describes_the_file(tmp_path, name, size, depth, fps):
    frames = [noise_frame(*size, depth, seed) for seed in range(2)]
    path = tmp_path / "99x99" / name
    path.parent.mkdir()
    bitskip.write(path, frames)
    clip = bitskip.read(path)
    assert clip.frame_count == 2
    back = list(clip)
    assert_same_pictures(back, frames)
    assert (back[0].depth, back[0].display.fps) == (depth, fps)


def test_arguments_outrank_the_name(tmp_path):
    frame = noise_frame(6, 4, 10)
    bitskip.write(tmp_path / "x_cif.yuv", [frame])
    (back,) = bitskip.read(tmp_path / "x_cif.yuv", size=(6, 4), depth=10, fps=23.976)
    assert_same_pictures([back], [frame])
    assert back.display.fps == Fraction(2997, 125)


def test_a_name_that_says_444_is_believed(tmp_path):
    (tmp_path / "x_2x2_444.yuv").write_bytes(bytes([1, 2, 3, 4, *4 * [50], *4 * [60]]))
    with pytest.warns(BitskipWarning, match="4:4:4"):
        (frame,) = bitskip.read(tmp_path / "x_2x2_444.yuv")
    assert frame.tobytes() == bytes([1, 2, 3, 4, 50, 60])


def test_flat_pictures_are_not_taken_for_a_transport_stream():
    assert [frame.y[0, 0] for frame in bitskip.read(b"G" * 6144, size=(64, 64))] == [ord("G")]


def test_a_missing_size_and_a_wrong_length_are_explained(tmp_path):
    (tmp_path / "pacific.yuv").write_bytes(bytes(100))
    with pytest.raises(MediaError, match="give --size WxH"):
        bitskip.read(tmp_path / "pacific.yuv")
    with pytest.raises(MediaError, match="takes 36: that is 2 frames and 28 bytes over"):
        bitskip.read(tmp_path / "pacific.yuv", size=(6, 4))


def test_a_pipe_that_ends_early_keeps_its_whole_frames():
    with pytest.warns(BitskipWarning, match="cut off within frame 2"):
        assert len(list(bitskip.read(Trickle(bytes(100)), size=(6, 4)))) == 2


@pytest.mark.parametrize(
    "arguments",
    [{"size": "6x4"}, {"size": (6, 0)}, {"depth": 12}, {"fps": 0}, {"fps": "1/0"}, {"fps": "1e999999999"}],
)
def test_wrong_arguments_are_refused(arguments):
    with pytest.raises(OptionError, match=next(iter(arguments))):
        bitskip.read(bytes(36), **arguments)


@pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
@pytest.mark.parametrize(
    ("layout", "planar"),
    [
        *[(name, "yuv420p") for name in ("nv12", "nv21")],
        *[(name, "yuv422p") for name in ("yuyv422", "uyvy422", "yvyu422", "nv16")],
        *[(name, "yuv420p10le") for name in ("p010le", "p010be", "yuv420p10be")],
        *[(name, "yuv422p10le") for name in ("p210le", "y210le")],
        ("nv24", "yuv444p"),
    ],
)
def test_a_layout_in_the_name_is_read_as_ffmpeg_writes_it(tmp_path, layout, planar):
    picture = av.VideoFrame.from_ndarray(
        np.random.default_rng(0).integers(0, 256, (16, 32, 3), "u1"), "rgb24"
    )
    picture = picture.reformat(format=planar)
    for name in (layout, planar):
        encoder = av.CodecContext.create("rawvideo", "w")
        encoder.width, encoder.height, encoder.pix_fmt = 32, 16, name
        (tmp_path / f"cam_32x16_{name}.yuv").write_bytes(2 * bytes(encoder.encode(picture)[0]))
    ours, expected = (list(bitskip.read(tmp_path / f"cam_32x16_{name}.yuv")) for name in (layout, planar))
    assert_same_pictures(ours, expected)
    assert (len(ours), ours[0].depth) == (2, 10 if "10" in planar else 8)


@pytest.mark.parametrize(
    ("name", "frames", "is_full"),
    [
        ("a_4x4_gray", 3, True),
        ("a_4x4_400", 3, False),
        ("gray_whale_4x4", 2, False),
        ("a_4x4_yv12", 2, False),
    ],
)
def test_grey_and_swapped_planes(tmp_path, name, frames, is_full):
    (path := tmp_path / f"{name}.yuv").write_bytes(bytes(range(48)))
    first, *rest = bitskip.read(path)
    assert (1 + len(rest), first.display.full_range) == (frames, is_full)
    assert first.u[0, 0] == (128 if frames == 3 else 20 if "yv12" in name else 16)


def test_a_layout_that_is_not_read_is_refused_by_name(tmp_path):
    (path := tmp_path / "a_4x4_rgb24.raw").write_bytes(bytes(48))
    with pytest.raises(bitskip.MediaError, match="named as rgb24"):
        bitskip.read(path)

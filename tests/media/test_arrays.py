from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

from bitskip import BitskipWarning, Display, Frame, MediaError
from bitskip.media.arrays import as_frame, frames_of, with_even_size
from tests.support.files import noise_frame
from tests.support.judges import assert_same_pictures


@pytest.mark.parametrize(
    ("settings", "red"),
    [
        ({}, (81, 90, 240)),
        ({"matrix": 1}, (63, 102, 240)),
        ({"matrix": 1, "depth": 10}, (250, 409, 960)),
        ({"matrix": 9, "depth": 10}, (294, 387, 960)),
        ({"full_range": True}, (76, 85, 255)),
    ],
)
def test_red_has_the_values_of_the_colour_bars(settings, red):
    frame = Frame.from_rgb(np.full((3, 5, 3), (255, 0, 0), np.uint8), **settings)
    assert tuple(plane[-1, -1] for plane in frame.planes) == red
    assert np.abs(frame.to_rgb() - np.array([255, 0, 0])).max() <= 1


@pytest.mark.parametrize(("matrix", "name"), [(1, "ITU709"), (2, "ITU601"), (6, "ITU601")])
@pytest.mark.parametrize("full_range", [False, True])
def test_rgb_agrees_with_ffmpeg(matrix, name, full_range):
    y, u, v = (plane // 2 + 64 for plane in noise_frame(32, 16).planes)
    frame = Frame(y, u, v, display=Display(matrix=matrix, full_range=full_range))
    full = np.stack([y, u.repeat(2, 0).repeat(2, 1), v.repeat(2, 0).repeat(2, 1)])
    theirs = av.VideoFrame.from_ndarray(full, "yuv444p").to_ndarray(
        format="rgb24", src_colorspace=name, src_color_range="JPEG" if full_range else "MPEG"
    )
    assert np.abs(frame.to_rgb().astype(int) - theirs).max() <= 1


def test_an_unknown_matrix_is_refused():
    with pytest.raises(MediaError, match="matrix 14"):
        replace(noise_frame(2, 2), display=Display(matrix=14)).to_rgb()


def test_a_display_is_checked_and_its_ratios_become_fractions():
    assert Display(fps=29.97, sample_aspect=np.int64(2)) == Display(Fraction(2997, 100), Fraction(2))
    for name, value in (("fps", 0), ("fps", float("nan")), ("matrix", 256), ("chroma_location", "left")):
        with pytest.raises(MediaError, match=name):
            Display(**{name: value})


def test_planes_of_any_stride_and_byte_order():
    frame = noise_frame(6, 4, 10)
    planes = [np.asfortranarray(plane[::-1].astype(">u2"))[::-1] for plane in frame.planes]
    assert as_frame(planes).tobytes() == frame.tobytes()


def test_an_array_is_one_picture_or_a_clip_by_its_shape():
    shapes = {(8, 6): 1, (8, 6, 3): 1, (5, 8, 6): 5, (5, 8, 6, 3): 5}
    for shape, count in shapes.items():
        assert [frame.y.shape for frame in frames_of(np.zeros(shape, np.uint8))] == count * [(8, 6)]


@pytest.mark.parametrize(
    ("picture", "message"),
    [
        (np.zeros((4, 4, 3)), "not float64"),
        (np.zeros((4, 4, 4), np.uint8), r"not \(4, 4, 4\)"),
        (np.zeros((4, 4), np.int64), "not int64"),
        (np.zeros((0, 4), np.uint8), "not empty"),
        (np.full((4, 4), 1024, np.uint16), "one is 1024"),
        ([np.zeros((4, 4), np.uint8), *2 * [np.zeros((3, 3), np.uint8)]], "are not 4:2:0"),
        ("picture.png", "not str"),
    ],
)
def test_a_wrong_picture_is_explained(picture, message):
    with pytest.raises(MediaError, match=message):
        as_frame(picture)


def test_an_odd_size_repeats_its_last_row_and_column():
    frame = noise_frame(5, 3)
    with pytest.warns(BitskipWarning, match="padded to 6x4"):
        even = with_even_size(frame)
    assert_same_pictures([even], [(frame.y[[0, 1, 2, 2]][:, [0, 1, 2, 3, 4, 4]], frame.u, frame.v)])

import av
import numpy as np
import pytest

from bitskip import Frame
from bitskip.conformance.metrics import frame_psnr, frame_ssim
from bitskip.media.drawing import draw_clip
from tests.support.files import noise_frame


def ffmpeg_measure(name, a, b):
    pixels = "yuv420p" if a.depth == 8 else "yuv420p10le"
    graph = av.filter.Graph()
    meter, sink = graph.add(name), graph.add("buffersink")
    inputs = [graph.add_buffer(width=a.width, height=a.height, format=pixels, time_base=1) for _ in range(2)]
    for index, source in enumerate(inputs):
        source.link_to(meter, 0, index)
    meter.link_to(sink)
    graph.configure()
    for source, frame in zip(inputs, (a, b), strict=True):
        picture = av.VideoFrame(frame.width, frame.height, pixels)
        for theirs, ours in zip(picture.planes, frame.planes, strict=True):
            np.frombuffer(theirs, ours.dtype).reshape(theirs.height, -1)[:, : theirs.width] = ours
        picture.pts = 0
        source.push(picture)
        source.push(None)
    return {key.lower(): float(value) for key, value in sink.pull().metadata.items()}


@pytest.mark.parametrize("depth", [8, 10])
def test_psnr_and_ssim_are_ffmpegs(depth):
    a, _, b = draw_clip(142, 70, 3, depth)
    psnr, ssim = ffmpeg_measure("psnr", a, b), ffmpeg_measure("ssim", a, b)
    assert frame_psnr(a, b) == pytest.approx([psnr[f"lavfi.psnr.psnr.{plane}"] for plane in "yuv"], abs=1e-4)
    assert frame_ssim(a, b) == pytest.approx([ssim[f"lavfi.ssim.{plane}"] for plane in "yuv"], abs=1e-4)


@pytest.mark.parametrize("size", [2, 8, 14, 16])
def test_equal_pictures_of_any_size_score_the_most(size):
    frame = noise_frame(size, size)
    assert frame_psnr(frame, frame) == (100, 100, 100)
    assert frame_ssim(frame, frame) == pytest.approx((1, 1, 1))


def test_black_against_white_does_not_overflow():
    black, white = (
        Frame(*(np.full_like(plane, level) for plane in noise_frame(256, 256, 10).planes), 10)
        for level in (0, 1023)
    )
    assert frame_psnr(black, white) == (0, 0, 0)
    assert frame_ssim(black, white) == pytest.approx((0, 0, 0), abs=1e-4)

"""Grey images, series of images, and RGB."""

from dataclasses import replace

import av
import numpy as np
import pytest

import bitskip
from bitskip import Display, Frame, MediaError, OptionError
from tests.support.files import ffmpeg_write_image
from tests.support.scene import scene

pytestmark = pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")


@pytest.mark.parametrize(
    ("suffix", "codec", "layout"),
    [("pgm", "pgm", "gray"), ("pgm", "pgm", "gray16be"), ("png", "png", "ya8"), ("tiff", "tiff", "gray")],
)
def test_grey_is_full_range(tmp_path, suffix, codec, layout):
    encoder = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = 16, 2, layout
    picture = av.VideoFrame.from_ndarray(np.array([[8] * 16, [245] * 16], "u1"), "gray")
    (path := tmp_path / f"a.{suffix}").write_bytes(
        b"".join(map(bytes, encoder.encode(picture) + encoder.encode()))
    )
    assert np.abs(next(bitskip.read(path)).to_rgb()[:, 0, 0].astype(int) - [8, 245]).max() <= ("16" in layout)


def test_a_series_comes_in_natural_order(tmp_path):
    for number in (10, 9, 100, 1000):
        for name in (f"f{number:03}.png", f"g{number}.PNG"):
            ffmpeg_write_image(tmp_path / name, np.full((8, 8, 3), number % 255, "u1"))
    (tmp_path / "notes.txt").write_text("not an image")
    for source, repeats in ((tmp_path / "f%03d.png", 1), (tmp_path / "g%d.PNG", 1), (tmp_path, 2)):
        clip = bitskip.read(source, fps=12)
        assert clip.frame_count == 4 * repeats
        assert [frame.to_rgb()[0, 0, 0] for frame in clip] == pytest.approx(
            repeats * [9, 10, 100, 235], abs=1
        )
    with pytest.raises(MediaError, match="no file has such a name"):
        bitskip.read(tmp_path / "h%03d.png")
    for name in ("f%03d.png", "f009.png"):
        with pytest.raises(OptionError, match="is also the input"):
            bitskip.write(tmp_path / name, bitskip.read(tmp_path))


def test_frames_are_written_as_images(tmp_path):
    clip = list(scene(48, 32, 2))
    bitskip.write(tmp_path / "a%02d.png", clip)
    for number, frame in enumerate(clip):
        with av.open(str(tmp_path / f"a0{number}.png")) as image:
            assert np.array_equal(next(image.decode()).to_ndarray(), frame.to_rgb())
    with pytest.raises(OptionError, match="holds one frame"):
        bitskip.write(tmp_path / "b.png", clip)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("steps", [(2, 2), (1, 2), (1, 1)])
@pytest.mark.parametrize(
    ("depths", "is_full"), [((8, 8), False), ((8, 8), True), ((10, 10), False), ((9, 14), True)]
)
def test_rgb_follows_the_formulae(each_instruction_set, steps, depths, is_full):
    random, depth = np.random.default_rng(0), max(depths)
    shapes = [(5, 53)] + 2 * [(-(-5 // steps[0]), -(-53 // steps[1]))]
    planes = [
        random.integers(0, 1 << bits, shape).astype("u1" if depth == 8 else "u2")
        for shape, bits in zip(shapes, (*depths, depths[1]), strict=True)
    ]
    unequal = depths if depths[0] != depths[1] else None
    frame = Frame(*planes, depth, Display(matrix=1, full_range=is_full), unequal_depths=unequal)
    luma, chroma = (2 ** (bits - 8) for bits in depths)
    y = planes[0] / (256 * luma - 1) if is_full else (planes[0] / luma - 16) / 219
    cb, cr = (
        ((plane / chroma - 128) / (256 - 1 / chroma if is_full else 224))
        .repeat(steps[0], 0)
        .repeat(steps[1], 1)[:5, :53]
        for plane in planes[1:]
    )
    exact = 255 * np.stack([y + 1.5748 * cr, y - 0.187324 * cb - 0.468124 * cr, y + 1.8556 * cb], -1).clip(
        0, 1
    )
    assert np.abs(frame.to_rgb() - exact).max() < 0.52
    upside_down = replace(frame, y=frame.y[4::-2, :52][:2, ::-1], u=frame.u[:1, :26], v=frame.v[:1, :26])
    copies = {name: getattr(upside_down, name).copy() for name in "yuv"}
    assert np.array_equal(upside_down.to_rgb(), replace(upside_down, **copies).to_rgb())

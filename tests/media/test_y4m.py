import io
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip import BitskipWarning, Display, MediaError
from tests.support.files import Trickle, noise_frame
from tests.support.judges import assert_same_pictures

pytestmark = pytest.mark.filterwarnings("error")
FRAME = noise_frame(6, 4)


def y4m(tags, *frames, marker=b"FRAME\n"):
    return f"YUV4MPEG2 {tags}\n".encode() + b"".join(marker + frame for frame in frames)


@pytest.mark.parametrize(
    ("tags", "display"),
    [
        ("W6 H4", Display(chroma_location=1)),
        ("W6 H4 C420 F0:0 A0:0 I?", Display(chroma_location=1)),
        ("W6 H4 C420jpeg F24000:1001", Display(fps=Fraction(24000, 1001), chroma_location=1)),
        ("C420mpeg2 Ip A128:117 H4 W6", Display(sample_aspect=Fraction(128, 117))),
        ("W6  H4 C420paldv XCOLORRANGE=FULL \r", Display(full_range=True, chroma_location=2)),
        ("W6 H4 XYSCSS=420MPEG2 F25:0 Znew", Display()),
        pytest.param(f"W6 X{'é' * 100_000} H4 C420mpeg2", Display(), id="long X tag"),
    ],
)
def test_headers_as_tools_write_them(tags, display):
    (frame,) = bitskip.read(y4m(tags, FRAME.tobytes()))
    assert frame.display == display
    assert_same_pictures([frame], [FRAME])


def test_parameters_after_frame_are_passed_over():
    data = y4m("W6 H4", FRAME.tobytes(), FRAME.tobytes(), marker=b"FRAME Ip Xnote=1\n")
    assert_same_pictures(list(bitskip.read(Trickle(data))), [FRAME, FRAME])


@given(st.integers(1, 37), st.integers(1, 19), st.sampled_from([8, 9, 10]), st.booleans())
def test_any_size_and_depth_comes_back(width, height, depth, full_range):
    display = Display(Fraction(30000, 1001), Fraction(4, 3), full_range)
    frames = [replace(noise_frame(width, height, depth, seed), display=display) for seed in range(2)]
    file = io.BytesIO()
    bitskip.write(file, frames)
    for source in (file.getvalue(), Trickle(file.getvalue())):
        back = list(bitskip.read(source))
        assert_same_pictures(back, frames)
        assert (back[0].display, back[0].depth) == (display, depth)


@pytest.mark.parametrize("depth", [8, 10])
def test_ffmpeg_reads_what_we_write(tmp_path, depth):
    frame = noise_frame(22, 6, depth)
    bitskip.write(tmp_path / "a.y4m", [frame], fps="50/3")
    with av.open(str(tmp_path / "a.y4m")) as container:
        assert container.streams.video[0].average_rate == Fraction(50, 3)
        assert [bytes(packet) for packet in container.demux() if packet.size] == [frame.tobytes()]


def test_mono_gets_grey_chroma():
    (frame,) = bitskip.read(y4m("W6 H4 Cmono", FRAME.y.tobytes()))
    assert_same_pictures([frame], [(FRAME.y, np.full((2, 3), 128), np.full((2, 3), 128))])


@pytest.mark.parametrize(
    ("space", "chroma", "alpha", "expected"),
    [
        ("422", [10, 20, 13, 40, 50, 60], 0, [[12, 30], [50, 60]]),
        ("444", [0, 4, 9, 8, 13, 20, 1, 2, 7], 0, [[6, 15], [2, 7]]),
        ("444alpha", [0, 4, 9, 8, 13, 20, 1, 2, 7], 9, [[6, 15], [2, 7]]),
        ("411", [10, 20, 70], 0, [[15, 15], [70, 70]]),
    ],
)
def test_other_chroma_formats_are_converted_with_a_notice(space, chroma, alpha, expected):
    samples = bytes(range(9)) + 2 * bytes(chroma) + bytes(alpha)
    with pytest.warns(BitskipWarning, match="converted to 4:2:0"):
        first, second = bitskip.read(y4m(f"W3 H3 C{space}", samples, samples))
    assert first.u.tolist() == second.v.tolist() == expected


def test_twelve_bits_are_rounded_to_ten():
    samples = np.array([0, 2, 401, 4095, 2048, 2048], "<u2").tobytes()
    with pytest.warns(BitskipWarning, match="12 bits"):
        (frame,) = bitskip.read(y4m("W2 H2 C420p12", samples))
    assert (frame.depth, frame.y.tolist()) == (10, [[0, 1], [100, 1023]])


def test_depth_converts_both_ways():
    (deep,) = bitskip.read(y4m("W6 H4", FRAME.tobytes()), depth=10)
    assert np.array_equal(deep.y, 4 * FRAME.y.astype(int))
    assert_same_pictures(list(bitskip.read(y4m("W6 H4 C420p10", deep.tobytes()), depth=8)), [FRAME])


def test_interlace_gets_a_notice():
    with pytest.warns(BitskipWarning, match="interlaced"):
        assert_same_pictures(list(bitskip.read(y4m("W6 H4 It", FRAME.tobytes()))), [FRAME])


@pytest.mark.parametrize("missing", [1, 36, 37, 40])
def test_a_cut_off_last_frame_keeps_the_whole_ones(missing):
    data = y4m("W6 H4", *3 * [FRAME.tobytes()])[:-missing]
    with pytest.warns(BitskipWarning, match="cut off within frame 2"):
        assert_same_pictures(list(bitskip.read(data)), [FRAME, FRAME])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"YUV4MPEG2 W6 H4", "does not end"),
        (y4m("W6"), "no H tag"),
        (y4m("W-6 H4"), "not a size"),
        (y4m("W0 H4"), "cannot be 0x4"),
        (y4m("W99999999 H99999999"), "level 6.2"),
        (y4m("W6 H4 F25.0"), "not a ratio"),
        (y4m("W6 H4 Crgb"), "'rgb' is not supported"),
        (y4m("W6 H4", b"short"), "within its first frame"),
        (y4m("W4 H4", FRAME.tobytes(), FRAME.tobytes()), "frame 1 does not start with FRAME"),
        (y4m("W2 H2 C420p10", 12 * b"\xff"), "65535, too much for 10 bits"),
    ],
)
def test_a_bad_file_is_explained(data, message):
    with pytest.raises(MediaError, match=message):
        list(bitskip.read(data))


@pytest.mark.filterwarnings("ignore::bitskip.BitskipWarning")
@given(st.integers(9, 70), st.binary(max_size=6), st.integers(0, 6))
def test_any_damage_gives_frames_or_our_error(place, junk, removed):
    data = y4m("W6 H4 F25:1 A1:1 C420jpeg", FRAME.tobytes(), FRAME.tobytes())
    try:
        frames = list(bitskip.read(data[:place] + junk + data[place + removed :]))
    except MediaError as error:
        assert "\n" not in str(error)
    else:
        assert all(frame.y.dtype == np.uint8 for frame in frames)


def test_y4m_cannot_change_size(tmp_path):
    frames = [FRAME, noise_frame(8, 4)]
    with pytest.raises(MediaError, match="frame 1 is 8x4"):
        bitskip.write(tmp_path / "a.y4m", frames)
    bitskip.write(tmp_path / "a.yuv", frames)
    assert [path.name for path in tmp_path.iterdir()] == ["a.yuv"]
    assert (tmp_path / "a.yuv").read_bytes() == frames[0].tobytes() + frames[1].tobytes()

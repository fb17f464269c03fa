"""Drawn clips and options, and the judges that every stream must satisfy."""

import numpy as np
from hypothesis import strategies as st

import bitskip
from bitskip.encoder.options import INTER_DECISIONS, INTRA_DECISIONS, MOTION_SEARCHES, PRESETS
from bitskip.picture.frame import sample_type
from tests.support.decoding import Recorder, decode_all
from tests.support.judges import assert_same_pictures, ffmpeg_planes

CONTENTS = ("flat", "near-flat", "noise", "edges", "extreme", "smooth", "patches")


def plane(rng, content, height, width, depth):
    top = (1 << depth) - 1
    y, x = np.mgrid[:height, :width]
    if content == "flat":
        samples = np.full((height, width), rng.choice([0, top, rng.integers(top)]))
    elif content == "near-flat":  # around the thresholds of ABS
        samples = rng.integers(top) + rng.integers(0, 1 + (1 << rng.integers(depth - 2)), (height, width))
    elif content == "noise":
        samples = rng.integers(0, top + 1, (height, width))
    elif content == "edges":
        low, high = rng.integers(0, top + 1, 2)
        samples = np.where((x * rng.normal() + y * rng.normal()) // rng.integers(2, 12) % 2, low, high)
    elif content == "extreme":
        size = 1 << rng.integers(5)
        samples = top * rng.integers(0, 2, (height, width))[y // size, x // size]
    elif content == "smooth":
        waves = np.sin(x / rng.uniform(2, 9)) + np.sin(y / rng.uniform(2, 9)) + np.sin((x + y) / 5)
        samples = top / 2 + top / 7 * waves + rng.normal(0, top / 100, (height, width))
    else:
        layers = np.array([plane(rng, other, height, width, depth) for other in CONTENTS[:-1]])
        samples = layers[rng.integers(0, len(layers), (height, width))[y // 10, x // 10], y, x]
    return samples.clip(0, top).astype(sample_type(depth))


def picture(rng, content, width, height, depth=8):
    sizes = [(height, width)] + 2 * [(height // 2, width // 2)]
    return bitskip.Frame(*(plane(rng, content, *size, depth) for size in sizes), depth)


def moved(rng, frame):
    """The left and right of the frame shifted apart, by whole chroma samples."""
    shifts, border = rng.integers(-4, 5, (2, 2)), rng.integers(frame.width // 2 + 1)
    planes = []
    for samples, scale in zip(frame.planes, (2, 1, 1), strict=True):
        left, right = (np.roll(samples, tuple(scale * shift), (0, 1)) for shift in shifts)
        planes.append(np.hstack([left[:, : scale * border], right[:, scale * border :]]))
    return bitskip.Frame(*planes, frame.depth)


@st.composite
def clips(draw, most_frames=1, depths=(8,), largest=64):
    """Each frame after the first stands still, moves, or is a cut."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    width, height = (2 * draw(st.integers(1, largest // 2)) for _ in range(2))
    depth = draw(st.sampled_from(depths))
    frames = []
    for index in range(draw(st.integers(min(2, most_frames), most_frames))):
        change = draw(st.sampled_from(["move", "move", "still", "cut"])) if index else "cut"
        if change == "cut":
            frames.append(picture(rng, draw(st.sampled_from(CONTENTS)), width, height, depth))
        else:
            frames.append(moved(rng, frames[-1]) if change == "move" else frames[-1])
    return frames


def intra_options(depth=8, profiles=("baseline", "high", "high10")):
    return st.fixed_dictionaries(
        {
            "qp": st.integers(-6 * (depth - 8), 51),
            "abs": st.booleans(),
            "slices": st.sampled_from([1, 1, 2, 3, 7, 1000]),
            "preset": st.sampled_from(PRESETS),
            "intra_decision": st.none() | st.sampled_from(INTRA_DECISIONS["h264"]),
            "profile": st.sampled_from(profiles if depth == 8 else ["high10"]),
            "deblock": st.sampled_from([True, True, False]),
        }
    )


inter_options = st.fixed_dictionaries(
    {
        "keyint": st.sampled_from([None, 0, 2, 3]),
        "refs": st.sampled_from([1, 2, 3, 16]),
        "range": st.sampled_from([1, 4, 9]),
        "me": st.none() | st.sampled_from(MOTION_SEARCHES),
        "inter_decision": st.none() | st.sampled_from(INTER_DECISIONS),
        "threads": st.integers(1, 3),
    }
)


def packets_of(frames, **options):
    with bitskip.Encoder(reconstruct=True, **options) as encoder:
        return [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()


def stream_of(packets):
    return b"".join(packet.data for packet in packets)


def total(packets, counter):
    return sum(packet.counters[counter] for packet in packets)


def judge(packets, abs=False, ffmpeg=True):
    """The reconstruction is what our decoder and FFmpeg show, and the stream is legal. Gives our frames."""
    stream, expected = stream_of(packets), [packet.reconstruction for packet in packets]
    recorder = Recorder()
    frames = decode_all(stream, _observer=recorder, blocks=True)
    assert_same_pictures(frames, expected)
    assert recorder.violations == []
    if ffmpeg:
        assert_same_pictures(ffmpeg_planes(bitskip.convert(stream) if abs else stream), expected)
    return frames

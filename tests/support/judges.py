"""FFmpeg's decoders, through PyAV, as the outside judge."""

import io

import av
import numpy as np


def ffmpeg_planes(stream, codec="h264"):
    """The (y, u, v) arrays of each picture in an Annex B stream."""
    options = {"err_detect": "crccheck+bitstream+buffer+explode", "flags": "unaligned"}
    with av.open(io.BytesIO(stream), format=codec) as container:
        video = container.streams.video[0]
        video.codec_context.options = options
        video.codec_context.thread_count = 1
        return [tuple(_array(frame, plane) for plane in frame.planes) for frame in container.decode(video)]


def _array(frame, plane):
    dtype = np.dtype(np.uint8 if frame.format.components[0].bits == 8 else np.uint16)
    rows = np.frombuffer(plane, dtype).reshape(plane.height, plane.line_size // dtype.itemsize)
    return rows[:, : plane.width].copy()


def assert_same_pictures(actual, expected):
    """Each is a list of frames or of (y, u, v) arrays."""
    assert len(actual) == len(expected)
    for index, pair in enumerate(zip(actual, expected, strict=True)):
        ours, theirs = (getattr(picture, "planes", picture) for picture in pair)
        for name, a, b in zip("yuv", ours, theirs, strict=True):
            assert a.shape == b.shape, f"frame {index}, plane {name}"
            assert np.array_equal(a, b), f"frame {index}, plane {name}, first at {np.argwhere(a != b)[0]}"

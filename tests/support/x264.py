"""Streams from the x264 in PyAV, as input that our encoder has no say in."""

from fractions import Fraction

import av
import numpy as np


def moving_planes(width, height, count, depth=8, seed=0, chroma_steps=(2, 2), combed=False):
    """Textured patches that fade and move at different speeds, so that every kind of block is of use."""
    random = np.random.default_rng(seed)
    # Whole numbers: PyAV's libraries can leave MMX state behind, in which // and % of floats give NaN.
    y, x = np.mgrid[:height, :width]
    patches = random.integers(0, 4, (height // 6 + 1, width // 10 + 1))[y // 6, x // 10]
    speeds = random.uniform(-3, 3, (4, 2))[np.where(x < width / 2, patches, 0)]
    for time in range(count):
        moment = time + 1.5 * (y % 2) * ((x // 16 + y // 32 + time) % 3 > 0) * combed  # in some pairs only
        across, down = x + moment * speeds[..., 0], y + moment * speeds[..., 1]
        waves = [np.sin(across / size) * np.cos(down / (size + 1) + np.sin(across / 9)) for size in (2, 5, 7)]
        luma = (0.5 + 0.4 * waves[0]) * (1 - time / (2 * count)) + random.normal(0, 0.01, x.shape) * (y > 24)
        planes = luma, *(0.5 + 0.3 * wave[:: chroma_steps[0], :: chroma_steps[1]] for wave in waves[1:])
        yield tuple(
            (plane.clip(0, 1) * (2**depth - 1)).astype("u1" if depth == 8 else "<u2") for plane in planes
        )


def x264_packets(width=64, height=48, count=8, pixel_format="yuv420p", seed=0, **options):
    """Each picture's bytes, in decoding order. The options are x264's, with `_` for `-`."""
    encoder = av.CodecContext.create("libx264", "w")
    encoder.width, encoder.height, encoder.pix_fmt = width, height, pixel_format
    encoder.time_base, encoder.thread_count = Fraction(1, 25), 1
    listed = ":".join(f"{name.replace('_', '-')}={value}" for name, value in options.items())
    encoder.options = {"x264-params": listed}
    packets = []
    steps = (1, 1) if "444" in pixel_format else (1, 2) if "422" in pixel_format else (2, 2)
    combed = "tff" in options or "bff" in options
    for time, planes in enumerate(
        moving_planes(width, height, count, 10 if "10" in pixel_format else 8, seed, steps, combed)
    ):
        frame = av.VideoFrame(width, height, pixel_format)
        for target, plane in zip(frame.planes, planes, strict=False):
            rows = np.frombuffer(target, plane.dtype).reshape(target.height, -1)
            rows[:] = 0
            rows[: len(plane), : plane.shape[1]] = plane
        frame.pts = time
        packets += encoder.encode(frame)
    return [bytes(packet) for packet in packets + encoder.encode(None)]


def x264_stream(*arguments, **options):
    return b"".join(x264_packets(*arguments, **options))

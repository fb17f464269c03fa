"""x265, through PyAV, on a drawn scene that moves and fades."""

import av
import numpy as np

from tests.support.scene import scene


def x265_stream(width=96, height=80, count=8, format="yuv420p", **options):
    """An underscore in an option's name stands for a hyphen."""
    context = av.CodecContext.create("libx265", "w")
    context.width, context.height, context.pix_fmt, context.framerate = width, height, format, 25
    options = {"log-level": "none", "pools": 1, "frame-threads": 1, "info": 0} | options
    settings = (f"{name.replace('_', '-')}={value}" for name, value in options.items())
    context.options = {"x265-params": ":".join(settings)}
    packets = []
    for index, drawn in enumerate(scene(width, height, count)):
        samples = np.frombuffer(drawn.tobytes(), np.uint8).reshape(-1, width).copy()
        samples[:height] = samples[:height] * max(1 - index / 16, 0.5)
        frame = av.VideoFrame.from_ndarray(samples, "yuv420p").reformat(format=format)
        frame.pts = index
        packets += context.encode(frame)
    return b"".join(bytes(packet) for packet in packets + context.encode(None))

"""Small files made by FFmpeg's encoders and muxers, and pictures to put in them."""

import av
import numpy as np

from bitskip import Frame


def noise_frame(width, height, depth=8, seed=0):
    random = np.random.default_rng(seed)
    shapes = [(height, width)] + 2 * [((height + 1) // 2, (width + 1) // 2)]
    dtype = np.uint8 if depth == 8 else np.uint16
    return Frame(*(random.integers(0, 1 << depth, shape, dtype) for shape in shapes), depth)


def ffmpeg_write(
    path, frames, codec="libx264", rate=25, format=None, muxer=None, times=None, prepare=None, **options
):
    """Encodes 8-bit frames into the container that the suffix names. `times` are in frames."""
    if codec == "libx265":
        options = {
            "x265-params": "log-level=none:keyint=1:pools=none:hash=1",
            "preset": "ultrafast",
        } | options
    with av.open(str(path), "w", format, container_options=muxer or {}) as container:
        video = container.add_stream(codec, rate, options)
        video.width, video.height, video.thread_count = frames[0].width, frames[0].height, 1
        if prepare:
            prepare(video)
        for index, frame in enumerate(frames):
            samples = np.frombuffer(frame.tobytes(), np.uint8).reshape(-1, frame.width)
            picture = av.VideoFrame.from_ndarray(samples, "yuv420p")
            picture.pts = times[index] if times else index
            container.mux(video.encode(picture))
        container.mux(video.encode(None))
    return path


def ffmpeg_write_image(path, rgb):
    codec, pixels = ("png", "rgb24") if str(path).lower().endswith(".png") else ("mjpeg", "yuvj420p")
    encoder = av.CodecContext.create(codec, "w")
    encoder.height, encoder.width = rgb.shape[:2]
    encoder.pix_fmt, encoder.time_base, encoder.qmax = pixels, 1, 2
    picture = av.VideoFrame.from_ndarray(rgb, "rgb24").reformat(format=pixels)
    path.write_bytes(b"".join(map(bytes, encoder.encode(picture) + encoder.encode(None))))
    return path


class Trickle:
    """A pipe at its worst: it cannot seek, has only `read`, and gives a few bytes at a time."""

    def __init__(self, data, most=7):
        self._data, self._most, self._position = data, most, 0

    def read(self, count):
        piece = self._data[self._position : self._position + min(count, self._most)]
        self._position += len(piece)
        return piece

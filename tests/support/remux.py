"""Containers as cameras, editors and broadcasters leave them, from FFmpeg's muxers and edited boxes."""

import struct
from fractions import Fraction

import av
import numpy as np

from tests.support.files import ffmpeg_write
from tests.support.scene import scene

PARENTS = (b"moov", b"trak", b"edts", b"mdia", b"minf", b"stbl")
OPEN_GROUPS = "keyint=8:min-keyint=8:scenecut=0:open-gop=1:bframes=3:b-adapt=0"
X265 = "log-level=none:pools=1:frame-threads=1:info=0:"


def encoded(path, count=24, codec="libx264", settings=OPEN_GROUPS, size=(64, 48), **more):
    """By default with B pictures, and key frames that are no IDR pictures."""
    name = {"libx264": "x264-params", "libx265": "x265-params"}.get(codec)
    if codec == "libx265" and count < 4:  # with fewer frames than its delay, x265 gives undefined times
        settings += ":bframes=0"
    options = {name: X265 * (codec == "libx265") + settings} if name else {}
    return ffmpeg_write(path, list(scene(*size, count)), codec, **options, **more)


def remuxed(source, path, change=lambda number, packet: packet, format=None, **muxer):
    """Copies the video's packets. `change` may alter one, replace it by bytes, or drop it."""
    with av.open(str(source)) as given, av.open(str(path), "w", format, container_options=muxer) as output:
        video = output.add_stream_from_template(given.streams.video[0], opaque=True)
        for number, packet in enumerate(packet for packet in given.demux(video=0) if packet.size):
            changed = change(number, packet)
            if isinstance(changed, bytes):
                changed = av.Packet(changed)
                for name in ("time_base", "pts", "dts", "duration", "is_keyframe"):
                    setattr(changed, name, getattr(packet, name))
            if changed is not None:
                changed.stream = video
                output.mux(changed)
    return path


def with_sound(source, path, codec="aac", seconds=1):
    """The sound is the first track."""
    with av.open(str(source)) as given, av.open(str(path), "w") as output:
        sound = output.add_stream(codec, 48000, layout="mono")
        video = output.add_stream_from_template(given.streams.video[0], opaque=True)
        tone = (8000 * np.sin(np.arange(48000 * seconds) / 20)).astype(np.int16)
        frame = av.AudioFrame.from_ndarray(tone[None], "s16", "mono")
        frame.sample_rate, frame.pts, frame.time_base = 48000, 0, Fraction(1, 48000)
        output.mux(sound.encode(frame) + sound.encode(None))
        for packet in given.demux(video=0):
            if packet.size:
                packet.stream = video
                output.mux(packet)
    return path


def box(kind, content):
    return struct.pack(">I4s", 8 + len(content), kind) + content


def with_box_changed(path, wanted, change):
    """`change` is given a box's content. The header must come after the samples."""

    def walk(data):
        result = b""
        while data:
            size, kind = struct.unpack_from(">I4s", data)
            content, data = data[8:size], data[size:]
            result += box(
                kind, change(content) if kind == wanted else walk(content) if kind in PARENTS else content
            )
        return result

    path.write_bytes(walk(path.read_bytes()))
    return path


def with_entry_box(path, kind, content):
    """Adds a box to the sample entry."""
    return with_box_changed(
        path, b"stsd", lambda old: old[:8] + box(old[12:16], old[16:] + box(kind, content))
    )


def with_edits(path, *spans):
    """Shows these spans of frames, (first, count), of a file at 25 frames a second."""
    with av.open(str(path)) as container:
        period = int(1 / container.streams.video[0].time_base / 25)

    def edits(old):
        (delay,) = struct.unpack_from(">i", old, 12)
        entries = (struct.pack(">IiI", 40 * count, delay + first * period, 1 << 16) for first, count in spans)
        return struct.pack(">II", 0, len(spans)) + b"".join(entries)

    return with_box_changed(path, b"elst", edits)


def pyav_frames(path):
    """The planes and the time of each picture, as FFmpeg gives them."""
    with av.open(str(path)) as container:
        frames = list(container.decode(video=0))
    arrays = [frame.to_ndarray() for frame in frames]
    height, width = frames[0].height, frames[0].width
    planes = [(array[:height], *array[height:].reshape(2, height // 2, width // 2)) for array in arrays]
    return planes, [frame.pts if frame.pts is None else frame.pts * frame.time_base for frame in frames]

"""Small valid inputs for each target, from our encoder and from x264 and x265."""

import functools

import numpy as np

import bitskip
from bitskip.media import y4m
from bitskip.media.drawing import draw_clip
from tests.support.hevc_streams import draw_stream
from tests.support.x264 import x264_stream
from tests.support.x265 import x265_stream

WIDTH, HEIGHT = 64, 48
OWN_H264 = (
    (8, {"qp": 30, "refs": 3, "slices": 2, "hash": True}),
    (8, {"qp": 20, "keyint": 2, "profile": "high"}),
    (10, {"qp": 34, "preset": "slow"}),
)
X264 = (
    ("yuv420p", "crf=36:cabac=0:bframes=0:8x8dct=0:ref=3:partitions=all:constrained-intra=1:slices=2"),
    ("yuv420p", "crf=36:bframes=3:b-adapt=0:b-pyramid=normal:direct=temporal:partitions=all:cqm=jvt"),
    ("yuv420p", "crf=36:cabac=0:bframes=2:b-adapt=0:direct=spatial:weightp=2:open-gop=1:keyint=4"),
    (
        "yuv420p",
        "crf=34:intra-refresh=1:ref=1:keyint=3:bframes=0:slice-max-mbs=5:nal-hrd=vbr:vbv-maxrate=99:vbv-bufsize=99",
    ),
    ("yuv420p10le", "crf=36:bframes=2:b-adapt=0:weightp=2:deblock=3,-2"),
    ("yuv420p", "crf=36:tff=1:bframes=2:b-adapt=0:direct=temporal:partitions=all:constrained-intra=1"),
    ("yuv422p10le", "crf=38:bff=1:cabac=0:bframes=1:b-adapt=0:slices=2"),
    ("yuv444p", "crf=40:tff=1:bframes=1:b-adapt=0:cqm=jvt"),
    ("yuv444p10le", "crf=42:cabac=0:weightp=2"),
    ("yuv422p", "qp=0"),
    ("gray", "crf=36:bframes=1:b-adapt=0"),
)
X265 = (
    "qp=34:ctu=16:wpp=1:hash=1:slices=2:bframes=3:b-adapt=0:keyint=4:min-keyint=4:rect=1:amp=1:max-merge=5",
    "crf=36:ctu=32:tskip=1:scaling-list=default:aq-mode=1:qg-size=8:tu-intra-depth=3:hash=2:format=yuv420p10le:weightb=1",
    "qp=30:ctu=32:cu-lossless=1:constrained-intra=1:bframes=0:signhide=0:deblock=2,-2:hash=3",
)
SMALL_HEVC = {"pic_width_in_luma_samples": 64, "pic_height_in_luma_samples": 64}


def own_stream(depth, count=4, **options):
    return bitskip.encode(draw_clip(WIDTH - 6, HEIGHT - 4, count, depth), threads=1, **options)


def x264_seed(pixel_format, parameters):
    options = dict(option.split("=") for option in parameters.split(":"))
    return without_banner(x264_stream(WIDTH, HEIGHT, 7, pixel_format, **options))


def x265_seed(parameters):
    options = dict(option.split("=") for option in parameters.split(":"))
    return x265_stream(64, 64, 6, **options)


def without_banner(stream):
    """x264 opens with its options as text, which would soak up mutations."""
    return b"\0\0\1".join(unit for unit in stream.split(b"\0\0\1") if b"x264 - core" not in unit)


def y4m_files():
    frame = next(draw_clip(6, 4, 1))
    yield y4m.header(frame) + 2 * (y4m.FRAME_LINE + frame.tobytes())
    for tags, size in (("C422 It", 32), ("C444p10 A0:0", 96), ("Cmono F0:0", 16), ("XYSCSS=420P10", 48)):
        yield f"YUV4MPEG2 W4 H4 {tags}\nFRAME Ip\n".encode() + bytes(size)


@functools.cache
def seeds(target):
    """Without the byte that picks the settings."""
    match target:
        case "h264":
            own = [own_stream(depth, **options) for depth, options in OWN_H264]
            return own + [x264_seed(*settings) for settings in X264]
        case "abs":
            formats = ({"abs": True}, {"abs_format": 2}, {"abs": True, "cabac": True, "aq_strength": 1})
            return [
                own_stream(depth, **format, **options) for format in formats for depth, options in OWN_H264
            ]
        case "hevc":
            own = [own_stream(depth, 2, codec="hevc", qp=qp, hash=True) for depth, qp in ((8, 18), (10, 36))]
            drawn = [draw_stream(seed, SMALL_HEVC)[0] for seed in range(6)]  # tiles, PCM, dependent slices
            return own + drawn + [x265_seed(settings) for settings in X265]
        case "y4m":
            return list(y4m_files())
    return [np.random.default_rng(seed).bytes(128) for seed in range(40)]

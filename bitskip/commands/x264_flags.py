"""Flags of x264 that `encode` lacks. Each gets a plain answer, not the flag that is spelt most like it."""

import re

from bitskip.picture.errors import OptionError

PRESET = "--preset sets the effort"
ADVICE = {
    "subme trellis partitions analyse no-mixed-refs no-chroma-me no-fast-pskip no-dct-decimate": PRESET,
    "psy-rd no-psy": "--tune psnr and --tune ssim choose what is served",
    "aq-mode": "there is one kind of adaptive quantisation, and --aq-strength 0 turns it off",
    "qpmin qpmax qpstep qcomp ipratio pbratio ratetol crf-max cplxblur qblur vbv-init": "see --param",
    "qpfile zones": "--frame-decision gives any macroblock its QP",
    "open-gop intra-refresh min-keyint": "each key frame is an IDR picture; see --keyint",
    "interlaced tff bff fake-interlaced pulldown": "pictures are coded as progressive frames",
    "8x8dct no-8x8dct": "--profile high has the 8x8 transform, and --profile main does not",
    "slice-max-size slice-max-mbs slice-min-mbs slices-max sliced-threads": "see --slices",
    "nal-hrd": "--vbv-maxrate and --vbv-bufsize put the HRD into the stream",
    "input-csp input-fmt demuxer": "the name of a raw file gives its layout, as in clip_352x288_nv12.yuv",
    "output-csp": "streams are 4:2:0",
    "output-depth": "see --depth",
    "muxer": "the suffix of the output picks its format",
    "sar colorprim transfer colormatrix chromaloc mastering-display cll": "the input says it",
    "vf video-filter crop-rect": "pictures are coded as they are; pipe them from ffmpeg to change them",
    "tcfile-in tcfile-out timebase force-cfr": "a container keeps the frames' times; see --fps",
    "psnr ssim": "the summary has PSNR, and `bitskip verify --source` has both",
    "no-progress log-level verbose": "see --quiet",
    "no-asm asm": "BITSKIP_SIMD=off selects the plain kernels",
    "cqm cqmfile nr deadzone-inter deadzone-intra constrained-intra b-bias no-weightb aud bluray-compat "
    "frame-packing pic-struct filler stitchable slow-firstpass lookahead-threads mvrange opencl": "",
}


def refuse_missing(arguments: list[str]) -> None:
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=True):
        name, _, value = argument.removeprefix("--").partition("=")
        if argument == "--":
            return
        if not argument.startswith("--"):
            continue
        if name == "deblock" and re.fullmatch(r"-?\d+[:,]-?\d+", value or following):
            raise OptionError(
                "x264's offsets for --deblock have no counterpart here; --no-deblock turns it off"
            )
        for names, advice in ADVICE.items():
            if name in names.split():
                raise OptionError(
                    f"x264's --{name} has no counterpart here" + (f"; {advice}" if advice else "")
                )

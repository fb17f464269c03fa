"""Planar samples as files hold them, and their conversion to the 4:2:0 frames that we code."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from bitskip.picture.errors import MediaError, notify
from bitskip.picture.frame import Display, Frame, sample_type

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from bitskip.media.input import Input

# How many luma samples share a chroma sample, across and down.
SUBSAMPLING = {"420": (2, 2), "422": (2, 1), "444": (1, 1), "440": (1, 2), "411": (4, 1)}
# Level 6.2 of H.264.
MAX_MACROBLOCKS = 139_264
MAX_SIDE = 16_880
MAX_DEPTH, MAX_STORED_DEPTH = 10, 14  # of what is coded, and of any frame
FRAME_FORMATS = ("420", "422", "444")
INTERLACED = "{} is interlaced; its frames are taken as progressive"


def check_size(name: str, width: int, height: int) -> None:
    if min(width, height) < 1:
        raise MediaError(f"{name}: a picture cannot be {width}x{height}")
    if max(width, height) > MAX_SIDE or -(-width // 16) * -(-height // 16) > MAX_MACROBLOCKS:
        raise MediaError(f"{name}: {width}x{height} is above the limit, which is level 6.2 (8192x4352)")


class Layout(NamedTuple):
    """The planes of one picture."""

    width: int
    height: int
    depth: int = 8
    chroma: str = "420"  # a key of SUBSAMPLING, or "mono"
    alpha: bool = False
    order: str = ""  # of raw samples, such as "y uv" or "yuyv": a word for each plane. Empty for "y u v"
    shift: int = 0  # unused bits at the bottom of each raw sample
    is_big_endian: bool = False

    @classmethod
    def of(cls, frame: Frame) -> Layout:
        return cls(frame.width, frame.height, frame.depth, frame.chroma_format.replace(":", ""))

    @property
    def chroma_name(self) -> str:
        return "grey" if self.chroma == "mono" else ":".join(self.chroma)

    @property
    def shapes(self) -> list[tuple[int, int]]:
        luma = [(self.height, self.width)]
        if self.chroma == "mono":
            return luma
        across, down = SUBSAMPLING[self.chroma]
        return luma + 2 * [(-(-self.height // down), -(-self.width // across))] + luma * self.alpha

    @property
    def frame_bytes(self) -> int:
        padding = self.height * (self.width % 2) if len(self.order.split()) == 1 else 0
        samples = sum(height * width for height, width in self.shapes) + padding
        return samples if self.depth == 8 else 2 * samples

    def announce_conversion(self, name: str, as_stored: bool = False) -> None:
        if self.chroma != "mono" and not self._keeps_chroma(as_stored):
            notify(f"{name} is {self.chroma_name}; converted to 4:2:0")
        if self.depth > (depth := MAX_STORED_DEPTH if as_stored else MAX_DEPTH):
            notify(f"{name} has {self.depth} bits a sample; rounded to {depth}")

    def frame(self, planes: Sequence[NDArray[Any]], display: Display, as_stored: bool = False) -> Frame:
        """The frame of these planes, which it shares where nothing has to be converted.

        It is 4:2:0 with up to 10 bits or, `as_stored`, as near to the planes as a frame can be.
        """
        import numpy as np

        if self.chroma == "mono":
            grey = np.full_like(planes[0][::2, ::2], 1 << self.depth - 1)
            planes = (planes[0], grey, grey.copy())
        elif not self._keeps_chroma(as_stored):
            planes = (planes[0], self._resampled(planes[1]), self._resampled(planes[2]))
            display = replace(display, chroma_location=int(SUBSAMPLING[self.chroma][0] == 1))
        depth = min(self.depth, MAX_STORED_DEPTH if as_stored else MAX_DEPTH)
        y, u, v = (rescaled(plane, self.depth, depth) for plane in planes[:3])
        return Frame(y, u, v, depth, display)

    def planes(self, samples: NDArray[Any]) -> list[NDArray[Any]]:
        """Of one frame's raw samples."""
        import numpy as np

        shapes, found = dict(zip("yuva", self.shapes, strict=False)), {}
        for word in self.order.split() or shapes:
            height, width = shapes["u" if "u" in word else word[0]]
            size = height * width * len(word)
            groups, samples = samples[:size].reshape(height, width, len(word)), samples[size:]
            for name in set(word):
                plane = groups[..., word.index(name) :: len(word) // word.count(name)].reshape(height, -1)
                found[name] = np.ascontiguousarray(plane[:, : shapes[name][1]])
        return [found[name] for name in shapes]

    def _keeps_chroma(self, as_stored: bool) -> bool:
        return self.chroma == "420" or (as_stored and self.chroma in FRAME_FORMATS)

    def _resampled(self, chroma: NDArray[Any]) -> NDArray[Any]:
        from bitskip.picture.colour import halve

        across, down = SUBSAMPLING[self.chroma]
        means = halve(chroma, 0) if down == 1 else chroma
        if across == 1:
            means = halve(means, 1)
        elif across == 4:
            means = means.repeat(2, axis=1)[:, : (self.width + 1) // 2]
        return (means + 0.5).astype(chroma.dtype, order="C")


def rescaled(plane: NDArray[Any], depth: int, wanted: int) -> NDArray[Any]:
    """Changes the bits a sample by a shift, with rounding."""
    import numpy as np

    if wanted == depth:
        return plane
    if wanted > depth:
        return plane.astype(np.uint16) << wanted - depth
    shift = depth - wanted
    rounded = (plane.astype(np.uint32) + (1 << shift - 1)) >> shift
    return np.minimum(rounded, (1 << wanted) - 1).astype(sample_type(wanted))


def at_depth(frame: Frame, depth: int) -> Frame:
    if frame.depths == (depth, depth):
        return frame
    luma, chroma = frame.depths
    y, u, v = (
        rescaled(plane, own, depth).astype(sample_type(depth), copy=False)
        for plane, own in zip(frame.planes, (luma, chroma, chroma), strict=True)
    )
    return Frame(y, u, v, depth, frame.display, time=frame.time)


def shape_of(frame: Frame) -> str:
    chroma = "" if frame.chroma_format == "4:2:0" else f" {frame.chroma_format}"
    depths = " and ".join(map(str, dict.fromkeys(frame.depths)))
    return f"{frame.width}x{frame.height}{chroma} at {depths} bits"


def with_equal_depths(frame: Frame) -> Frame:
    return at_depth(frame, frame.depth)


def read_planes(source: Input, layout: Layout, index: int) -> list[NDArray[Any]] | None:
    """The planes of frame `index`, or None with a notice if the input ends within them."""
    import numpy as np

    buffer = np.empty(layout.frame_bytes, np.uint8)
    if source.fill(buffer.data) < len(buffer):
        report_cut(source, index)
        return None
    samples = buffer if layout.depth == 8 else buffer.view(">u2" if layout.is_big_endian else "<u2")
    samples = samples.astype(sample_type(layout.depth), copy=False)
    if layout.shift:
        samples = np.right_shift(samples, layout.shift)
    if layout.depth not in (8, 16) and (peak := int(samples.max())) >> layout.depth:
        raise MediaError(f"{source.name}: frame {index} holds {peak}, too much for {layout.depth} bits")
    return layout.planes(samples)


def report_cut(source: Input, index: int) -> None:
    if index == 0:
        raise MediaError(f"{source.name} is cut off within its first frame")
    notify(f"{source.name} is cut off within frame {index}; kept the {index} whole frames before it")

"""One picture as NumPy arrays, with how it is shown and how it was coded."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Rational
from typing import TYPE_CHECKING, Any

from bitskip.picture.errors import MediaError
from bitskip.picture.hdr import Hdr

if TYPE_CHECKING:
    from collections.abc import Sequence

    import numpy as np
    from numpy.typing import NDArray

    from bitskip.picture.blocks import BlockData
    from bitskip.picture.stored import StoredPlane

CHROMA_SHIFTS = {"4:2:0": (1, 1), "4:2:2": (1, 0), "4:4:4": (0, 0)}  # across and down
UNSPECIFIED = 2  # the code for unknown primaries, transfer or matrix
BT601 = 6
DEFAULT_FPS = Fraction(25)  # where a file format needs a rate and none is known


def _fraction(name: str, ratio: object) -> Fraction:
    if isinstance(ratio, float) and 1e-3 <= ratio < 1e9:
        return Fraction(ratio).limit_denominator(1001)
    if isinstance(ratio, Rational) and int(ratio.numerator) > 0:
        return Fraction(int(ratio.numerator), int(ratio.denominator))
    raise MediaError(f"{name} must be a number above 0, or None, not {ratio!r}")


def _seconds(time: object) -> Fraction:
    if isinstance(time, float) and abs(time) < 1e12:
        return Fraction(time).limit_denominator(1_000_000)
    if isinstance(time, Rational):
        return Fraction(int(time.numerator), int(time.denominator))
    raise MediaError(f"time must be a number of seconds, or None, not {time!r}")


@dataclass(frozen=True)
class Display:
    """How pictures are to be shown: what a VUI or a Y4M header says. Codes are those of ITU-T H.273."""

    fps: Fraction | None = None
    sample_aspect: Fraction | None = None
    full_range: bool = False
    matrix: int = UNSPECIFIED
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    chroma_location: int = 0  # chroma_sample_loc_type: 0 left, 1 centre, 2 top left
    field_order: str | None = None  # "top" or "bottom": the earlier field of an interlaced frame
    hdr: Hdr | None = None

    def __post_init__(self) -> None:
        for name in ("fps", "sample_aspect"):
            if (ratio := getattr(self, name)) is not None:
                object.__setattr__(self, name, _fraction(name, ratio))
        for name, most in (("matrix", 255), ("primaries", 255), ("transfer", 255), ("chroma_location", 5)):
            code = getattr(self, name)
            if not isinstance(code, Integral) or not 0 <= int(code) <= most:
                raise MediaError(f"{name} must be a whole number from 0 to {most}, not {code!r}")
            object.__setattr__(self, name, int(code))
        if self.field_order not in (None, "top", "bottom"):
            raise MediaError(f'field_order must be "top", "bottom" or None, not {self.field_order!r}')
        if self.hdr is not None and not isinstance(self.hdr, Hdr):
            raise MediaError(f"hdr must be an Hdr or None, not {self.hdr!r}")
        object.__setattr__(self, "full_range", bool(self.full_range))


@dataclass(frozen=True)
class Coding:
    """How a decoded picture was coded."""

    index: int  # in decoding order, from 0
    kind: str  # "I", "P" or "B"
    is_idr: bool
    order_count: int
    qp: int  # of the first slice
    slices: int
    offset: int  # of the first slice in the stream, in bytes
    size: int  # of the slice NAL units, in bytes
    checksum_matches: bool | None = None  # None when the stream has no checksum or it was not checked
    concealed: tuple[int, ...] = ()  # addresses of the macroblocks that were made up
    tag: Any = field(default=None, repr=False, compare=False)  # as given to `Decoder.decode`


def sample_type(depth: int) -> type[np.uint8] | type[np.uint16]:
    import numpy as np

    return np.uint8 if depth == 8 else np.uint16


@dataclass(frozen=True, eq=False, repr=False)
class Frame:
    """A picture: `uint8` planes at 8 bits, `uint16` planes at 9 to 14. Their shapes give the format."""

    y: NDArray[Any]
    u: NDArray[Any]
    v: NDArray[Any]
    depth: int = 8
    display: Display = Display()
    coding: Coding | None = None
    blocks: BlockData | None = None
    time: Fraction | None = None  # when it is shown, in seconds
    unequal_depths: tuple[int, int] | None = None  # of luma and of chroma; `depth` is then the larger

    def __post_init__(self) -> None:
        import numpy as np

        _check_depth(self.depth)
        if self.time is not None and type(self.time) is not Fraction:
            object.__setattr__(self, "time", _seconds(self.time))
        expected = np.dtype(sample_type(self.depth))
        for name, plane in zip("yuv", self.planes, strict=True):
            if not isinstance(plane, np.ndarray) or plane.ndim != 2 or plane.size == 0:
                raise MediaError(f"plane {name} must be a two-dimensional NumPy array that is not empty")
            if plane.dtype != expected:
                raise MediaError(f"plane {name} is {plane.dtype}, but {self.depth}-bit frames are {expected}")
        shapes = self._chroma_shapes()
        if self.u.shape != self.v.shape or self.u.shape not in shapes.values():
            allowed = ", ".join(f"{shape} in {name}" for name, shape in shapes.items())
            raise MediaError(
                f"chroma for luma of shape {self.y.shape} has shape {allowed}; "
                f"not {self.u.shape} and {self.v.shape}"
            )
        if self.unequal_depths and not 8 <= min(self.unequal_depths) < max(self.unequal_depths) == self.depth:
            raise MediaError(
                f"of unequal_depths {self.unequal_depths}, the larger must be depth {self.depth}"
            )

    @classmethod
    def _over(cls, planes: Sequence[StoredPlane], **others: Any) -> Frame:
        """Over a decoder's own memory. A plane is copied into an array when it is first asked for."""
        frame = object.__new__(cls)
        vars(frame).update(others, _stored=planes)
        return frame

    if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

        def __getattr__(self, name: str) -> Any:
            if name not in ("y", "u", "v") or "_stored" not in vars(self):
                raise AttributeError(f"'Frame' object has no attribute {name!r}", name=name, obj=self)
            return vars(self).setdefault(name, self._stored["yuv".index(name)].as_array())

    def _with(self, **changes: Any) -> Frame:
        """Like `dataclasses.replace` for all but the planes, which it does not touch or check."""
        frame = object.__new__(type(self))
        vars(frame).update(vars(self), **changes)
        return frame

    def _shape(self, plane: int) -> tuple[int, int]:
        name = "yuv"[plane]
        return (vars(self)[name] if name in vars(self) else vars(self)["_stored"][plane]).shape

    @property
    def _lent_planes(self) -> Sequence[StoredPlane]:
        """If it still has its decoder's memory."""
        return vars(self).get("_stored", ())

    def __repr__(self) -> str:
        format = f"{self.width}x{self.height}, {self.chroma_format}, {self.depth} bits"
        return f"<Frame {format}, {self.display}, {self.coding}>"

    @classmethod
    def from_rgb(
        cls, rgb: NDArray[Any], *, depth: int = 8, matrix: int = BT601, full_range: bool = False
    ) -> Frame:
        """Converts a `uint8` or `uint16` array of shape (height, width, 3)."""
        import numpy as np

        from bitskip.picture import colour

        _check_depth(depth)
        if not isinstance(rgb, np.ndarray) or rgb.ndim != 3 or rgb.shape[2] != 3 or rgb.size == 0:
            raise MediaError(f"an RGB picture is an array of shape (height, width, 3), not {np.shape(rgb)}")
        if rgb.dtype.kind != "u" or rgb.itemsize > 2:
            raise MediaError(
                f"an RGB picture is uint8 or uint16, not {rgb.dtype}: scale and convert it first"
            )
        display = Display(full_range=full_range, matrix=matrix, chroma_location=1)
        planes = colour.from_rgb(rgb, depth, matrix, full_range)
        y, u, v = (plane.astype(sample_type(depth), order="C") for plane in planes)
        return cls(y, u, v, depth, display)

    def to_rgb(self) -> NDArray[np.uint8]:
        """An array of shape (height, width, 3), by the frame's matrix and range."""
        from bitskip.picture import colour

        return colour.to_rgb(self.planes, self.depths, self.display.matrix, self.display.full_range)

    @property
    def planes(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        return self.y, self.u, self.v

    @property
    def chroma_format(self) -> str:
        """One of "4:2:0", "4:2:2" and "4:4:4". Monochrome pictures come as 4:2:0 with grey chroma."""
        return next(name for name, shape in self._chroma_shapes().items() if shape == self._shape(1))

    @property
    def depths(self) -> tuple[int, int]:
        """Of luma and of chroma."""
        return self.unequal_depths or (self.depth, self.depth)

    def _chroma_shapes(self) -> dict[str, tuple[int, int]]:
        height, width = self._shape(0)
        return {name: (-(-height >> y), -(-width >> x)) for name, (x, y) in CHROMA_SHIFTS.items()}

    @property
    def width(self) -> int:
        return self._shape(0)[1]

    @property
    def height(self) -> int:
        return self._shape(0)[0]

    def tobytes(self) -> bytes:
        """Planar Y, U and V, as in a raw YUV file."""
        return b"".join(plane.tobytes() for plane in self.planes)


def _check_depth(depth: int) -> None:
    if not isinstance(depth, Integral) or not 8 <= int(depth) <= 14:
        raise MediaError(f"a frame has 8 to 14 bits a sample, not {depth!r}")

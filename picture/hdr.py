"""HDR10's static metadata."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

from bitskip.picture.errors import MediaError


@dataclass(frozen=True)
class Hdr:
    """Whole numbers, as in the SEI messages: chromaticity in 0.00002, mastering luminance in 0.0001 cd/m2."""

    # SMPTE ST 2086: x and y of green, blue, red and white, then the highest and the lowest luminance.
    mastering_display: tuple[int, ...] | None = None
    content_light: tuple[int, ...] | None = None  # MaxCLL and MaxFALL, in cd/m2

    def __post_init__(self) -> None:
        for name, sizes in FIELD_BITS.items():
            if (values := getattr(self, name)) is None:
                continue
            fits = isinstance(values, tuple | list) and len(values) == len(sizes)
            if not fits or not all(
                isinstance(value, Integral) and 0 <= int(value) < 1 << size
                for value, size in zip(values, sizes, strict=True)
            ):
                raise MediaError(f"{name} must be {len(sizes)} whole numbers of {sizes} bits, not {values!r}")
            object.__setattr__(self, name, tuple(map(int, values)))


FIELD_BITS = {"mastering_display": (16,) * 8 + (32, 32), "content_light": (16, 16)}

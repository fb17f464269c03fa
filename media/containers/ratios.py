"""PyAV's ratios, which are of a type of its own from version 19 on."""

from fractions import Fraction
from typing import Any


def fraction(ratio: Any) -> Fraction | None:
    """None for one that is not known."""
    return Fraction(ratio.numerator, ratio.denominator) if ratio and ratio.denominator else None


def tick_of(stream: Any) -> Fraction:
    """The seconds in one step of the time stamps of a stream or a packet."""
    return fraction(stream.time_base) or Fraction(1)

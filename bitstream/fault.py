"""How compiled parsers fail: they note the first fault, go on with safe values, and stop where it suits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython

from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.fault import Fault, Text


def set_fault(fault: Fault, reason: Text, element: Text, position: int) -> None:
    if fault.reason == cython.NULL:
        fault.reason = reason
        fault.element = element
        fault.position = position
        fault.has_range = False


def set_range_fault(fault: Fault, element: Text, position: int, value: int, low: int, high: int) -> None:
    if fault.reason == cython.NULL:
        set_fault(fault, b"out of range", element, position)
        fault.has_range = True
        fault.value = value
        fault.low = low
        fault.high = high


def out_of_range(value: int, low: int, high: int) -> str:
    return f"{value} is outside the range {low} to {high}"


def error_of(fault: Fault) -> StreamError:
    reason = out_of_range(fault.value, fault.low, fault.high) if fault.has_range else fault.reason.decode()
    element = fault.element.decode() if fault.element != cython.NULL else None
    return StreamError(reason, element=element, bit=fault.position)

"""The video buffering verifier: a decoder's buffer, which fills at a fixed rate and must never run dry.

`BufferForecast` raises QPs in good time. That rests on estimates, so each job also has a `Turn`, which
knows all earlier sizes, and codes its picture again if that is too large.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.hrd import CLOCK, timing_unit
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.picture.errors import OptionError, notify

if TYPE_CHECKING:
    from bitskip.encoder.h264.rate_control.predictive import Foreseen

HIGHEST_QP = 63.0  # above 51 only lambda grows
FIRST_FULLNESS = Fraction(9, 10)
RESERVE = 0.15  # of the buffer, for what the estimates miss
REMOVAL_DELAY_BITS = 16


@dataclass(frozen=True)
class CodedPictureBuffer:
    bit_rate: int  # as the HRD parameters state them
    size: int
    fps: Fraction

    @property
    def first_fullness(self) -> Fraction:
        return self.size * FIRST_FULLNESS

    def after(self, fullness: Fraction, bits: int) -> Fraction:
        """The fullness before the next picture is removed, with room for the rounding of delays."""
        return min(fullness - bits + self.bit_rate / self.fps, self.size - Fraction(2 * self.bit_rate, CLOCK))

    def vui(self) -> dict[str, Any]:
        """E.1.2."""
        schedule = {
            "bit_rate_value_minus1": self.bit_rate // 64 - 1,
            "cpb_size_value_minus1": self.size // 16 - 1,
        }
        lengths = {
            "initial_cpb_removal_delay_length_minus1": self.ticks(Fraction(self.size)).bit_length(),
            "cpb_removal_delay_length_minus1": REMOVAL_DELAY_BITS - 1,
            "dpb_output_delay_length_minus1": 6,
        }
        timing = {
            "timing_info_present_flag": 1,
            "num_units_in_tick": self.fps.denominator,
            "time_scale": 2 * self.fps.numerator,
        }
        return timing | {
            "nal_hrd_parameters_present_flag": 1,
            "nal_hrd": {"schedules": [schedule], **lengths},
        }

    def ticks(self, bits: Fraction) -> int:
        """How long they take to arrive, rounded down."""
        return int(bits * CLOCK / self.bit_rate)

    def turns(self, reordering: int) -> Turns:
        return Turns(self, reordering)


def buffer_for(kbit_rate: float, kbits: float, fps: Fraction) -> CodedPictureBuffer:
    """Rounded down to what the HRD parameters can state."""
    buffer = CodedPictureBuffer(int(1000 * kbit_rate) // 64 * 64, int(1000 * kbits) // 16 * 16, fps)
    if buffer.size < buffer.bit_rate / fps:
        raise OptionError(
            f"vbv_bufsize must hold one frame at vbv_maxrate, which is {kbit_rate / fps:.4g} kbit"
        )
    if buffer.size > 3600 * buffer.bit_rate:
        raise OptionError("vbv_bufsize must hold less than an hour at vbv_maxrate")
    return buffer


class Turn:
    """One picture's place in the buffer. Its fullness is known once the picture before has ended."""

    def __init__(
        self, buffer: CodedPictureBuffer, fullness: Future[Fraction], delays: tuple[int, int], is_idr: bool
    ) -> None:
        self._buffer, self._fullness, self._delays, self._is_idr = buffer, fullness, delays, is_idr
        self.next_fullness: Future[Fraction] = Future()

    def _room(self) -> Fraction:
        """An IDR picture states the fullness anew, in whole ticks."""
        fullness, buffer = self._fullness.result(), self._buffer
        return Fraction(max(buffer.ticks(fullness), 1) * buffer.bit_rate, CLOCK) if self._is_idr else fullness

    def timing_unit(self, sps: Header) -> bytes:
        """D.1.2, D.1.3: the buffering period of an IDR picture, and the picture's timing."""
        buffer, period = self._buffer, None
        if self._is_idr:
            delay = buffer.ticks(self._room())
            offset = max(buffer.ticks(Fraction(buffer.size)) - delay, 0)
            period = {
                "nal": [{"initial_cpb_removal_delay": delay, "initial_cpb_removal_delay_offset": offset}]
            }
        removal, output = self._delays
        return timing_unit(sps, {"cpb_removal_delay": removal, "dpb_output_delay": output}, period)

    def qp_step(self, bits: int, finest_qp: float, index: int) -> float | None:
        """How much coarser to code a picture of that size again. None if it is to stay."""
        room = self._room()
        if bits <= room:
            return None
        if finest_qp >= HIGHEST_QP:
            notify(f"frame {index} does not fit the VBV buffer at any QP, so the stream breaks its HRD")
            return None
        return 1 + 6 * math.log2(bits / max(float(room), 8))

    def end(self, bits: int) -> None:
        self.next_fullness.set_result(max(self._buffer.after(self._room(), bits), Fraction(0)))


class Turns:
    def __init__(self, buffer: CodedPictureBuffer, reordering: int) -> None:
        self._buffer, self._reordering = buffer, reordering
        self._fullness: Future[Fraction] = Future()
        self._fullness.set_result(buffer.first_fullness)
        self._count = self._last_idr = 0

    def next(self, plan: PicturePlan) -> Turn:
        """For each plan in coding order. Delays are in ticks, of which a frame has two."""
        removal = 2 * (self._count - self._last_idr) % 2**REMOVAL_DELAY_BITS
        output = 2 * (plan.index + self._reordering - self._count)
        turn = Turn(self._buffer, self._fullness, (removal, output), plan.kind == "I")
        if plan.kind == "I":
            self._last_idr = self._count
        self._fullness, self._count = turn.next_fullness, self._count + 1
        return turn


class BufferForecast:
    def __init__(self, buffer: CodedPictureBuffer) -> None:
        self._buffer = buffer
        self._fullness = buffer.first_fullness  # before the first picture whose size is not known

    def remove(self, bits: int) -> None:
        self._fullness = self._buffer.after(self._fullness, bits)

    def safe_qp(self, wanted: float, in_flight: Sequence[float], window: Sequence[Foreseen]) -> float:
        """The lowest QP from `wanted` on at which all pictures in sight leave the reserve."""
        size, gain = self._buffer.size, float(self._buffer.bit_rate / self._buffer.fps)
        start = float(self._fullness)
        for bits in in_flight:
            start = min(max(start - bits, 0) + gain, size)

        def holds(qp: float) -> bool:
            fullness = start
            for picture in window:
                bits = picture.bits(qp)
                if fullness - bits < min(RESERVE * size, RESERVE * fullness + 0.5 * (fullness - gain)):
                    return False
                fullness = min(fullness - bits + gain, size)
            return len(window) > 8 or fullness >= min(start, size / 2)

        low, high = wanted, HIGHEST_QP
        if wanted >= high or holds(wanted):
            return wanted
        for _ in range(7):
            middle = (low + high) / 2
            low, high = (low, middle) if holds(middle) else (middle, high)
        return high

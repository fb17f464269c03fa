"""D.1.2, D.1.3, E.2.2: the SEI messages and schedules of the hypothetical reference decoder."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, u, ue
from bitskip.bitstream.h264 import units
from bitskip.bitstream.sei import put_message
from bitskip.bitstream.terms import this

BUFFERING_PERIOD_TYPE, PICTURE_TIMING_TYPE = 0, 1
CLOCK = 90_000  # of the initial delays, in Hz
# Tables D-1 and E-6, by pic_struct: NumClockTS, and the clock ticks for which the picture is shown.
TIMESTAMP_COUNTS = (1, 1, 1, 2, 2, 3, 3, 2, 3)
TICKS_SHOWN = (2, 1, 1, 2, 2, 3, 3, 4, 6)


class Schedule(NamedTuple):
    bit_rate: int  # BitRate, in bits a second
    cpb_size: int  # CpbSize, in bits
    is_cbr: bool


def schedules(hrd: Header | None) -> list[Schedule]:
    """Of a VUI's `nal_hrd` or `vcl_hrd`."""
    if hrd is None:
        return []
    return [
        Schedule(
            entry.bit_rate_value_minus1 + 1 << 6 + hrd.bit_rate_scale,
            entry.cpb_size_value_minus1 + 1 << 4 + hrd.cpb_size_scale,
            bool(entry.cbr_flag),
        )
        for entry in hrd.schedules
    ]


def either_hrd(vui: Header) -> Header | None:
    """Where a VUI has both, they agree on the lengths of the delays."""
    return vui.nal_hrd or vui.vcl_hrd


def _initial_delays(kind: str) -> When:
    delay = u(lambda message: message.vui[f"{kind}_hrd"].initial_cpb_removal_delay_length_minus1 + 1)
    entry = Syntax("initial_cpb_removal_delay" / delay, "initial_cpb_removal_delay_offset" / delay)
    return When(this.vui[f"{kind}_hrd"], kind / Array(this.vui[f"{kind}_hrd"].cpb_cnt_minus1 + 1, entry))


def _time_offset_length(message: Header) -> int:
    hrd = either_hrd(message.vui)
    return hrd.time_offset_length if hrd else 24


# These two are parsed and built with the keywords of `known_from`.
BUFFERING_PERIOD = Syntax("seq_parameter_set_id" / ue(0, 31), _initial_delays("nal"), _initial_delays("vcl"))

_TIMESTAMP = When(
    this.clock_timestamp_flag,
    "ct_type" / u(2),
    "nuit_field_based_flag" / flag(),
    "counting_type" / u(5),
    "full_timestamp_flag" / flag(),
    "discontinuity_flag" / flag(),
    "cnt_dropped_flag" / flag(),
    "n_frames" / u(8),
    When(this.full_timestamp_flag == 0, "seconds_flag" / flag(default=this.full_timestamp_flag)),
    When(
        this.seconds_flag,
        "seconds_value" / u(6),
        When(this.full_timestamp_flag == 0, "minutes_flag" / flag(default=this.full_timestamp_flag)),
        When(
            this.minutes_flag,
            "minutes_value" / u(6),
            When(this.full_timestamp_flag == 0, "hours_flag" / flag(default=this.full_timestamp_flag)),
            When(this.hours_flag, "hours_value" / u(5)),
        ),
    ),
    When(_time_offset_length, "time_offset" / u(_time_offset_length)),
)
PICTURE_TIMING = Syntax(
    When(
        lambda message: either_hrd(message.vui),
        "cpb_removal_delay" / u(lambda message: message.hrd.cpb_removal_delay_length_minus1 + 1),
        "dpb_output_delay" / u(lambda message: message.hrd.dpb_output_delay_length_minus1 + 1),
    ),
    When(
        this.vui.pic_struct_present_flag,
        "pic_struct" / u(4, 0, len(TICKS_SHOWN) - 1, default=None),
        "timestamps"
        / Array(
            lambda message: TIMESTAMP_COUNTS[message.pic_struct],
            Syntax("clock_timestamp_flag" / flag(), _TIMESTAMP),
        ),
    ),
)
SYNTAXES = {BUFFERING_PERIOD_TYPE: BUFFERING_PERIOD, PICTURE_TIMING_TYPE: PICTURE_TIMING}


def known_from(vui: Header) -> dict[str, Any]:
    """The keywords with which the messages are parsed and built."""
    return {"vui": vui, "hrd": either_hrd(vui)}


def timing_unit(sps: Header, timing: Mapping[str, Any], period: Mapping[str, Any] | None = None) -> bytes:
    """An access unit's first SEI unit: its picture timing, after the buffering period if one starts."""
    bits, known = units.start_unit(units.SEI, 0), known_from(sps.vui)
    if period is not None:
        values = {"seq_parameter_set_id": sps.seq_parameter_set_id, **period}
        put_message(bits, BUFFERING_PERIOD_TYPE, BUFFERING_PERIOD.build(values, **known))
    put_message(bits, PICTURE_TIMING_TYPE, PICTURE_TIMING.build(timing, **known))
    return units.finish_unit(bits)

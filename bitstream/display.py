"""Annex E: the part of the VUI that H.264 and HEVC share, and its mapping to and from `Display`."""

from fractions import Fraction
from typing import Any

from bitskip.bitstream.fields import Header, When, flag, u, ue
from bitskip.bitstream.terms import this
from bitskip.picture.frame import UNSPECIFIED, Display

EXTENDED_SAR = 255
# Table E-1, from aspect_ratio_idc 1 on.
# fmt: off
SAMPLE_ASPECTS = [Fraction(*pair) for pair in (
    (1, 1), (12, 11), (10, 11), (16, 11), (40, 33), (24, 11), (20, 11), (32, 11),
    (80, 33), (18, 11), (15, 11), (64, 33), (160, 99), (4, 3), (3, 2), (2, 1),
)]
# fmt: on

APPEARANCE = (
    "aspect_ratio_info_present_flag" / flag(),
    When(
        this.aspect_ratio_info_present_flag,
        "aspect_ratio_idc" / u(8),
        When(this.aspect_ratio_idc == EXTENDED_SAR, "sar_width" / u(16), "sar_height" / u(16)),
    ),
    "overscan_info_present_flag" / flag(),
    When(this.overscan_info_present_flag, "overscan_appropriate_flag" / flag()),
    "video_signal_type_present_flag" / flag(),
    When(
        this.video_signal_type_present_flag,
        "video_format" / u(3, default=5),
        "video_full_range_flag" / flag(),
        "colour_description_present_flag" / flag(),
        When(
            this.colour_description_present_flag,
            "colour_primaries" / u(8, default=UNSPECIFIED),
            "transfer_characteristics" / u(8, default=UNSPECIFIED),
            "matrix_coefficients" / u(8, default=UNSPECIFIED),
        ),
    ),
    "chroma_loc_info_present_flag" / flag(),
    When(
        this.chroma_loc_info_present_flag,
        "chroma_sample_loc_type_top_field" / ue(0, 5),
        "chroma_sample_loc_type_bottom_field" / ue(0, 5),
    ),
)


def _ratio(numerator: int, denominator: int) -> Fraction | None:
    return Fraction(numerator, denominator) if numerator and denominator else None


def display_of(vui: Header | None, ticks_per_frame: int) -> Display:
    if vui is None:
        return Display()
    listed = 1 <= vui.aspect_ratio_idc <= len(SAMPLE_ASPECTS)
    return Display(
        fps=_ratio(vui.time_scale, ticks_per_frame * vui.num_units_in_tick),
        sample_aspect=SAMPLE_ASPECTS[vui.aspect_ratio_idc - 1]
        if listed
        else _ratio(vui.sar_width, vui.sar_height),
        full_range=bool(vui.video_full_range_flag),
        matrix=vui.matrix_coefficients,
        primaries=vui.colour_primaries,
        transfer=vui.transfer_characteristics,
        chroma_location=vui.chroma_sample_loc_type_top_field,
    )


def _nearest(ratio: Fraction, limit: int) -> Fraction:
    """The nearest ratio whose terms are from 1 to `limit`."""
    if ratio > 1:
        return 1 / _nearest(1 / ratio, limit)
    return max(ratio.limit_denominator(limit), Fraction(1, limit))


def vui_of(display: Display, ticks_per_frame: int) -> dict[str, Any]:
    """The values for VUI. A ratio whose terms do not fit their fields becomes the nearest that does."""
    has_colours = {display.primaries, display.transfer, display.matrix} != {UNSPECIFIED}
    vui: dict[str, Any] = {
        "video_signal_type_present_flag": has_colours or display.full_range,
        "video_full_range_flag": display.full_range,
        "colour_description_present_flag": has_colours,
        "colour_primaries": display.primaries,
        "transfer_characteristics": display.transfer,
        "matrix_coefficients": display.matrix,
        "chroma_loc_info_present_flag": display.chroma_location != 0,
        "chroma_sample_loc_type_top_field": display.chroma_location,
        "chroma_sample_loc_type_bottom_field": display.chroma_location,
    }
    if display.sample_aspect:
        aspect = _nearest(Fraction(display.sample_aspect), 2**16 - 1)
        vui["aspect_ratio_info_present_flag"] = 1
        vui["aspect_ratio_idc"] = (
            SAMPLE_ASPECTS.index(aspect) + 1 if aspect in SAMPLE_ASPECTS else EXTENDED_SAR
        )
        vui["sar_width"], vui["sar_height"] = aspect.as_integer_ratio()
    if display.fps:
        fps = _nearest(Fraction(display.fps), 2**31 - 1)
        vui["timing_info_present_flag"] = 1
        vui["time_scale"], vui["num_units_in_tick"] = ticks_per_frame * fps.numerator, fps.denominator
    return vui

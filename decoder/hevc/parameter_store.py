"""The parameter sets that a stream has sent, and the pair that its pictures use."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.display import display_of
from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.activation import check_pair
from bitskip.bitstream.hevc.headers.geometry import bit_depths
from bitskip.bitstream.hevc.headers.parameter_sets import parse_parameter_set
from bitskip.bitstream.hevc.headers.scaling_lists import scaling_factors
from bitskip.bitstream.hevc.headers.vui import TICKS_PER_FRAME
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec_decoder import MissingParameterSet
from bitskip.picture.frame import Display
from bitskip.reconstruction.hevc.references import Format

ID_NAMES = {
    units.VPS: "vps_video_parameter_set_id",
    units.SPS: "sps_seq_parameter_set_id",
    units.PPS: "pps_pic_parameter_set_id",
}


@dataclass(eq=False, repr=False)
class Parameters:
    """An SPS and a PPS that passed `check_pair`, and what follows from them."""

    sps: Header
    pps: Header
    format: Format
    factors: NDArray[np.uint8]
    display: Display


class ParameterStore:
    def __init__(self) -> None:
        self._sets: dict[tuple[int, int], Header] = {}
        self._latest: dict[int, tuple[bytes, Header]] = {}  # all-intra streams repeat these for every picture
        self._active: dict[int, Parameters] = {}  # by the id of the PPS

    @property
    def is_empty(self) -> bool:
        return not self._sets

    def add(self, kind: int, source: BitSource) -> Header:
        rbsp, values = self._latest.get(kind, (b"", Header()))
        if rbsp != source.rbsp or source.trace is not None:
            parsed = parse_parameter_set(kind, source)
            values = values if rbsp == source.rbsp else parsed
            self._latest[kind] = source.rbsp, values
        key = kind, values[ID_NAMES[kind]] or 0
        if self._sets.get(key) != values:  # a set that is only repeated stays the same object
            self._sets[key] = values
        return values

    def _find(self, kind: int, number: int, element: str) -> Header:
        if (kind, number) not in self._sets:
            raise MissingParameterSet(f"{units.UNIT_NAMES[kind]} {number} has not been sent", element=element)
        return self._sets[kind, number]

    def activate(self, pps_id: int) -> Parameters:
        pps = self._find(units.PPS, pps_id, "slice_pic_parameter_set_id")
        sps = self._find(units.SPS, pps.pps_seq_parameter_set_id, "pps_seq_parameter_set_id")
        active = self._active.get(pps_id)
        if not (active and active.sps is sps and active.pps is pps):
            check_pair(sps, pps)
            format = sps.pic_width_in_luma_samples, sps.pic_height_in_luma_samples, *bit_depths(sps)
            display = display_of(sps.vui, TICKS_PER_FRAME)
            active = self._active[pps_id] = Parameters(sps, pps, format, scaling_factors(sps, pps), display)
        return active

"""The parameter sets that a stream has sent, and the pair that its pictures use."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.display import display_of
from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.activation import check_pair
from bitskip.bitstream.hevc.headers.parameter_sets import parse_parameter_set
from bitskip.bitstream.hevc.headers.scaling_lists import scaling_factors
from bitskip.bitstream.hevc.headers.vui import TICKS_PER_FRAME
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec_decoder import MissingParameterSet
from bitskip.picture.frame import Display

ID_NAMES = {
    units.VPS: "vps_video_parameter_set_id",
    units.SPS: "sps_seq_parameter_set_id",
    units.PPS: "pps_pic_parameter_set_id",
}


@dataclass(frozen=True, eq=False)
class Parameters:
    """An SPS and a PPS that passed `check_pair`, and what follows from them."""

    sps: Header
    pps: Header
    factors: NDArray[np.uint8]
    display: Display


class ParameterStore:
    def __init__(self) -> None:
        self._sets: dict[tuple[int, int], Header] = {}
        self._latest: dict[int, tuple[bytes, Header]] = {}  # all-intra streams repeat these for every picture
        self._active: Parameters | None = None

    @property
    def is_empty(self) -> bool:
        return not self._sets

    def add(self, kind: int, source: BitSource) -> Header:
        rbsp, values = self._latest.get(kind, (b"", Header()))
        if rbsp != source.rbsp or source.trace is not None:
            parsed = parse_parameter_set(kind, source)
            values = values if rbsp == source.rbsp else parsed
            self._latest[kind] = source.rbsp, values
        self._sets[kind, values[ID_NAMES[kind]] or 0] = values
        return values

    def _find(self, kind: int, number: int, element: str) -> Header:
        if (kind, number) not in self._sets:
            raise MissingParameterSet(f"{units.UNIT_NAMES[kind]} {number} has not been sent", element=element)
        return self._sets[kind, number]

    def activate(self, pps_id: int) -> Parameters:
        pps = self._find(units.PPS, pps_id, "slice_pic_parameter_set_id")
        sps = self._find(units.SPS, pps.pps_seq_parameter_set_id, "pps_seq_parameter_set_id")
        if not (self._active and self._active.sps == sps and self._active.pps == pps):
            check_pair(sps, pps)
            self._active = Parameters(
                sps, pps, scaling_factors(sps, pps), display_of(sps.vui, TICKS_PER_FRAME)
            )
        return self._active

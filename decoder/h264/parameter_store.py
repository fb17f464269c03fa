"""The parameter sets that a stream has sent, and the pair that a slice activates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.abs.prefix import TOOL_FLAGS, read_abs_prefix
from bitskip.bitstream.h264.headers.parameter_sets import (
    PPS,
    SPS,
)
from bitskip.bitstream.h264.headers.scaling_lists import FLAT_LISTS, ScalingLists, scaling_lists
from bitskip.bitstream.h264.tables import zigzag
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec_decoder import MissingParameterSet
from bitskip.decoder.h264.sequence import Sequence
from bitskip.picture.errors import UnsupportedError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool


@lru_cache(maxsize=8)
def _matrices(lists: ScalingLists, plane: int) -> bytes | None:
    """For `set_scaling`, with a colour plane's lists in the place of luma's."""
    if lists == FLAT_LISTS:
        return None
    lists = tuple(lists[index] for index in (plane, 1, 2, 3 + plane, 4, 5, 6 + 2 * plane, 7 + 2 * plane))
    scans = {16: zigzag(4), 64: zigzag(8)}
    return bytes(weight for one in lists for _, weight in sorted(zip(scans[len(one)], one, strict=True)))


def _tool_for(sps: Header, given: Tool | None) -> Tool | None:
    """A stream only names its tool. The code comes from the caller alone."""
    if (name := sps.get("tool_name")) is None:
        return None
    from bitskip.picture.tool import methods_of

    if given is None or given.name != name:
        other = f", not {given.name!r}" if given else ": give it with --tool FILE.py:NAME or tool="
        raise UnsupportedError(f"this experimental stream needs the tool {name!r}{other}")
    wanted = tuple(method for method, flag in TOOL_FLAGS.items() if sps[flag])
    if methods_of(given) != wanted:
        had, has = (" and ".join(methods) or "no method" for methods in (wanted, methods_of(given)))
        raise UnsupportedError(f"the tool {name!r} had {had} when it made this stream, but has {has}")
    return given


@dataclass(eq=False, repr=False)
class ActiveSets:
    """What a pic_parameter_set_id stands for."""

    sequence: Sequence
    pps: Header
    scaling: list[bytes | None]  # for luma, and for each of the planes of 4:4:4
    tool: Tool | None  # if the sequence has one


class ParameterStore:
    """7.4.1.2.1: holds the latest set of each id. A set is checked only once a slice uses it."""

    def __init__(self, tool: Tool | None = None) -> None:
        self._tool = tool
        self.has_abs = False  # until then, the NAL unit types of ABS slices mean nothing
        self.latest_sps: Header | None = None
        self._sps: dict[int, Header] = {}
        self._pps: dict[int, Header] = {}
        self._sequences: dict[int, Sequence] = {}
        self._active: dict[int, ActiveSets] = {}

    def read_sps(self, source: BitSource) -> Header:
        is_abs = units.unit_type(source.rbsp) == units.ABS_SPS
        prefix = read_abs_prefix(source) if is_abs else {}
        sps = SPS.parse(source)
        sps.update(prefix, is_abs=is_abs)
        self.has_abs |= is_abs
        self.latest_sps = sps
        if self._sps.get(sps.seq_parameter_set_id) != sps:
            self._sps[sps.seq_parameter_set_id] = sps
            self._sequences.pop(sps.seq_parameter_set_id, None)
            self._active.clear()
        return sps

    def read_pps(self, source: BitSource) -> Header:
        pps = PPS.parse(source, sequence_sets=self._sps)
        if self._pps.get(pps.pic_parameter_set_id) != pps:
            self._pps[pps.pic_parameter_set_id] = pps
            self._active.pop(pps.pic_parameter_set_id, None)
        return pps

    def activate(self, pps_id: int) -> ActiveSets:
        if pps_id not in self._active:
            if (pps := self._pps.get(pps_id)) is None:
                raise MissingParameterSet(
                    f"picture parameter set {pps_id} is missing", element="pic_parameter_set_id"
                )
            sequence = self._sequence(pps.seq_parameter_set_id)
            if sequence.sps.is_abs and "abs_version" not in sequence.sps and pps.entropy_coding_mode_flag:
                raise UnsupportedError("ABS with CABAC is not supported in format 1")
            lists = scaling_lists(sequence.sps, pps)
            scaling = [
                _matrices(lists, plane) for plane in range(3 if sequence.sps.chroma_format_idc == 3 else 1)
            ]
            self._active[pps_id] = ActiveSets(sequence, pps, scaling, _tool_for(sequence.sps, self._tool))
        return self._active[pps_id]

    @property
    def is_empty(self) -> bool:
        return not self._sps

    def has_profile(self, profile_idc: int) -> bool:
        return any(sps.profile_idc == profile_idc for sps in self._sps.values())

    def headers(self, pps_id: int) -> tuple[Header, Header]:
        sets = self.activate(pps_id)
        return sets.sequence.sps, sets.pps

    def _sequence(self, sps_id: int) -> Sequence:
        if sps_id not in self._sps:
            raise MissingParameterSet(
                f"sequence parameter set {sps_id} is missing", element="seq_parameter_set_id"
            )
        if sps_id not in self._sequences:
            self._sequences[sps_id] = Sequence(self._sps[sps_id])
        return self._sequences[sps_id]

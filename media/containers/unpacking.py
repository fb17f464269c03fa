"""ISO/IEC 14496-15: takes the NAL units of H.264 or HEVC out of a container's samples."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bitskip.bitstream.nal import LONG_START_CODE, START_CODE, split_units

if TYPE_CHECKING:
    from av.packet import Packet

# How an access unit delimiter, which must stay in front, starts; and how long it is.
DELIMITERS = {"h264": (b"\x09", 2), "hevc": (b"\x46\x01", 3)}


class Unpacker:
    """Samples hold units after their lengths, or Annex B; some files mix the two."""

    def __init__(self, codec: str, extradata: bytes | None) -> None:
        self._codec = codec
        self.length_size = 0  # 0 for Annex B
        self.parameter_sets: list[bytes] = []  # the container's
        self.overran = False  # whether a unit of the latest sample claimed more bytes than there were
        self._configure(extradata or b"")

    def annex_b(self, packet: Packet[Any], is_start: bool) -> bytes:
        """The container's parameter sets come at a start, and where they change."""
        if packet.has_sidedata("new_extradata"):
            self._configure(bytes(packet.get_sidedata("new_extradata")))
            is_start = True
        return self.unpacked(bytes(packet), is_start)

    def unpacked(self, sample: bytes, is_start: bool) -> bytes:
        data = self._with_start_codes(sample)
        sets = [unit for unit in self.parameter_sets if unit not in data] if is_start else []
        if not sets:
            return data
        start, size = DELIMITERS[self._codec]
        first = data.find(START_CODE) + len(START_CODE)
        place = first + size if data.startswith(start, first) else 0
        return data[:place] + LONG_START_CODE.join([b"", *self.parameter_sets]) + data[place:]

    def _with_start_codes(self, data: bytes) -> bytes:
        """A start code within a unit, as some phones write it, then splits that unit in two."""
        size, place, parts = self.length_size, 0, [b""]
        self.overran = False
        if not size:
            return data
        while place + size < len(data):
            start = place + size
            place = start + int.from_bytes(data[place:start])
            if place > start:
                parts.append(data[start:place])
        if place > len(data) and data.startswith((START_CODE, LONG_START_CODE)):
            return data
        self.overran = place > len(data)
        return LONG_START_CODE.join(parts)

    def _configure(self, record: bytes) -> None:
        if record.startswith((START_CODE, LONG_START_CODE)) or len(record) < 7:
            self.length_size = 0
            self.parameter_sets = [unit.data for unit in split_units(record)]
            return
        is_hevc = self._codec == "hevc"
        record = record.ljust(23, b"\0")
        self.length_size = (record[21 if is_hevc else 4] & 3) + 1
        self.parameter_sets, place = [], 23 if is_hevc else 5
        for array in range(record[22] if is_hevc else 2):
            head = record[place : place + (3 if is_hevc else 1)]
            place += len(head)
            count = int.from_bytes(head[1:]) if is_hevc else int.from_bytes(head) % (256 if array else 32)
            for _ in range(count):
                start = place + 2
                place = start + int.from_bytes(record[place:start])
                if unit := record[start:place]:
                    self.parameter_sets.append(unit)

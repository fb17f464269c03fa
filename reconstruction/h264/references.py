"""8.2.4, 8.2.5: which pictures serve as references, and the lists that slices make of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.slice_header import B_SLICE, is_inter
from bitskip.reconstruction.h264.interlace.field_lists import alternating_fields, completes, joined, numbered
from bitskip.reconstruction.h264.pictures import FRAME, MISSING, Reference, opposite, structure_of

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header


class _Marked(dict[int, Reference]):
    """What has one kind of marking, by frame: the whole of it, or one field."""

    def find(self, key: int, structure: int) -> Reference | None:
        return self[key].part(structure) if key in self and self[key].has(structure) else None

    def take(self, key: int, structure: int) -> Reference | None:
        found = self.find(key, structure)
        if found and self[key].structure == structure:
            del self[key]
        elif found:
            self[key] = self[key].part(opposite(structure))
        return found

    def put(self, key: int, reference: Reference) -> None:
        self[key] = joined(self[key], reference) if completes(self.get(key), reference) else reference


class ReferenceStore:
    """The reference frames since the last IDR picture."""

    def __init__(self, max_frame_num: int, max_num_ref_frames: int) -> None:
        self._period = max_frame_num
        self.capacity = max(max_num_ref_frames, 1)
        self._short_term = _Marked()  # by frame_num, the oldest first
        self._long_term = _Marked()  # by LongTermFrameIdx
        self._frame_num: int | None = None  # PrevRefFrameNum

    def skipped_frames(self, frame_num: int) -> range:
        """8.2.5.2: the gap before a picture. Those numbers that wrapped around to reach it are negative."""
        if self._frame_num in (None, frame_num):
            return range(0)
        return range(frame_num - (frame_num - self._frame_num - 1) % self._period, frame_num)

    def repeats(self, frame_num: int) -> bool:
        return frame_num == self._frame_num

    def slide(self, reference: Reference) -> None:
        """8.2.5.3: marks a picture by the sliding window."""
        if not completes(self._short_term.get(reference.frame_num), reference):
            self._short_term.pop(reference.frame_num, None)
        self._make_room(reference)
        self._short_term.put(reference.frame_num, reference)
        self._frame_num = reference.frame_num

    def mark(self, reference: Reference, header: Header) -> list[str]:
        """8.2.5.1, for a reference picture. Returns what was against the standard."""
        faults = []
        index = 0 if header.long_term_reference_flag else None
        for entry in header.marking or ():
            operation = entry.memory_management_control_operation
            if operation == 5:
                self._short_term.clear()
                self._long_term.clear()
                top, bottom = (count - reference.order_count for count in reference.counts)
                reference = reference._replace(frame_num=0, order_count=0, field_counts=(top, bottom))
            elif operation == 6:
                index = entry.long_term_frame_idx
                if not completes(self._long_term.get(index), reference):
                    self._long_term.pop(index, None)
            elif operation and not self._operate(entry, header.frame_num, reference.structure):
                faults.append(f"marking operation {operation} names a picture that is no reference")
        if header.marking and self._other_frames(reference) >= self.capacity:
            faults.append(f"marking leaves more than max_num_ref_frames = {self.capacity} references")
        if index is None:
            self.slide(reference)
        else:
            self._make_room(reference)
            self._long_term.put(index, reference._replace(long_term_index=index))
            self._frame_num = reference.frame_num
        return faults

    def _operate(self, entry: Header, frame_num: int, own: int) -> bool:
        """8.2.5.4.1 to 8.2.5.4.4. False if the picture is not there."""
        operation = entry.memory_management_control_operation
        if operation == 2:
            return self._long_term.take(*numbered(entry.long_term_pic_num, own)) is not None
        if operation == 4:
            for index in [index for index in self._long_term if index >= entry.max_long_term_frame_idx_plus1]:
                del self._long_term[index]
            return True
        pic_num = _current_pic_num(frame_num, own) - entry.difference_of_pic_nums_minus1 - 1
        found = self._short_term.take(*self._named(pic_num, own))
        if found and operation == 3:
            index = entry.long_term_frame_idx
            self._long_term.put(index, found._replace(long_term_index=index))
        return found is not None

    def _named(self, pic_num: int, own: int) -> tuple[int, int]:
        frame_num, structure = numbered(pic_num, own)
        return frame_num % self._period, structure

    def _other_frames(self, current: Reference) -> int:
        """How many have a marked field, besides that of the current picture."""
        marked = (*self._short_term.values(), *self._long_term.values())
        return len({(one.picture, one.frame_num) for one in marked} - {(current.picture, current.frame_num)})

    def _make_room(self, current: Reference) -> None:
        while self._other_frames(current) >= self.capacity:
            frames = self._short_term or self._long_term
            del frames[next(iter(frames))]

    def lists(self, header: Header, order_count: int) -> list[list[Reference]]:
        """8.2.4: none for an I slice, one for a P slice, two for a B slice."""
        if not is_inter(header):
            return []
        own = structure_of(header)
        long_term = _usable([self._long_term[index] for index in sorted(self._long_term)], own)
        if header.slice_type % 5 == B_SLICE:
            initial = [_usable(frames, own) + long_term for frames in self._by_order_count(order_count)]
            if initial[0] == initial[1]:
                initial[1][:2] = initial[1][:2][::-1]
        else:
            initial = [_usable([*reversed(self._short_term.values())], own) + long_term]
        return [
            self._modified(
                pictures,
                header[f"num_ref_idx_l{which}_active_minus1"] + 1,
                header[f"modifications_l{which}"],
                header,
            )
            for which, pictures in enumerate(initial)
        ]

    def _by_order_count(self, order_count: int) -> list[list[Reference]]:
        """8.2.4.2.3, 8.2.4.2.4."""
        frames = sorted(
            (one for one in self._short_term.values() if one.picture), key=lambda one: min(one.counts)
        )
        before = [one for one in reversed(frames) if min(one.counts) <= order_count]
        after = frames[len(before) :]
        return [before + after, after + before]

    def _modified(
        self, pictures: list[Reference], size: int, entries: list[Header] | None, header: Header
    ) -> list[Reference]:
        """8.2.4.3."""
        own = structure_of(header)
        chosen, rest, pic_num = [], pictures[:size], _current_pic_num(header.frame_num, own)
        for entry in (entries or [])[:-1]:
            if entry.modification_of_pic_nums_idc == 2:
                found = self._long_term.find(*numbered(entry.long_term_pic_num, own))
            else:
                sign = 1 if entry.modification_of_pic_nums_idc else -1
                pic_num += sign * (entry.abs_diff_pic_num_minus1 + 1)
                found = self._short_term.find(*self._named(pic_num, own))
            chosen.append(found or MISSING)
            rest = [one for one in rest if one != found][: max(size - len(chosen), 0)]
        return (chosen + rest + [MISSING] * size)[:size]


def _current_pic_num(frame_num: int, own: int) -> int:
    return frame_num if own == FRAME else 2 * frame_num + 1


def _usable(frames: list[Reference], own: int) -> list[Reference]:
    """What a picture of the structure `own` may refer to."""
    if own == FRAME:
        return [one for one in frames if one.structure == FRAME]
    return alternating_fields(frames, own)

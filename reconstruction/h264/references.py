"""8.2.4, 8.2.5: which pictures serve as references, and the lists that slices make of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.slice_header import B_SLICE, I_SLICE
from bitskip.reconstruction.h264.pictures import MISSING, Reference

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header


class ReferenceStore:
    """The reference frames since the last IDR picture."""

    def __init__(self, max_frame_num: int, max_num_ref_frames: int) -> None:
        self._period = max_frame_num
        self.capacity = max(max_num_ref_frames, 1)
        self._short_term: dict[int, Reference] = {}  # by frame_num, the oldest first
        self._long_term: dict[int, Reference] = {}  # by LongTermFrameIdx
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
        self._short_term.pop(reference.frame_num, None)
        self._shrink_to(self.capacity - 1)
        self._short_term[reference.frame_num] = reference
        self._frame_num = reference.frame_num

    def mark(self, reference: Reference, header: Header) -> list[str]:
        """8.2.5.1, for a reference picture. Returns what was against the standard."""
        if header.long_term_reference_flag:
            self._long_term[0] = reference._replace(long_term_index=0)
            self._frame_num = reference.frame_num
            return []
        faults = []
        for entry in header.marking or ():
            operation = entry.memory_management_control_operation
            if operation == 5:
                self._short_term.clear()
                self._long_term.clear()
                reference = reference._replace(frame_num=0, order_count=0)
            elif operation == 6:
                reference = reference._replace(long_term_index=entry.long_term_frame_idx)
                self._long_term.pop(entry.long_term_frame_idx, None)
            elif operation and not self._operate(entry, header.frame_num):
                faults.append(f"marking operation {operation} names a picture that is no reference")
        if header.marking and len(self._short_term) + len(self._long_term) >= self.capacity:
            faults.append(f"marking leaves more than max_num_ref_frames = {self.capacity} references")
        if reference.long_term_index is None:
            self.slide(reference)
        else:
            self._shrink_to(self.capacity - 1)
            self._long_term[reference.long_term_index] = reference
            self._frame_num = reference.frame_num
        return faults

    def _operate(self, entry: Header, frame_num: int) -> bool:
        """8.2.5.4.1 to 8.2.5.4.4. False if the picture is not there."""
        operation = entry.memory_management_control_operation
        if operation == 2:
            return self._long_term.pop(entry.long_term_pic_num, None) is not None
        if operation == 4:
            kept = range(entry.max_long_term_frame_idx_plus1)
            self._long_term = {index: frame for index, frame in self._long_term.items() if index in kept}
            return True
        found = self._short_term.pop(
            (frame_num - entry.difference_of_pic_nums_minus1 - 1) % self._period, None
        )
        if found and operation == 3:
            self._long_term[entry.long_term_frame_idx] = found._replace(
                long_term_index=entry.long_term_frame_idx
            )
        return found is not None

    def _shrink_to(self, count: int) -> None:
        while len(self._short_term) + len(self._long_term) > count:
            frames = self._short_term or self._long_term
            del frames[next(iter(frames))]

    def lists(self, header: Header, order_count: int) -> list[list[Reference]]:
        """8.2.4: none for an I slice, one for a P slice, two for a B slice."""
        if header.slice_type % 5 == I_SLICE:
            return []
        long_term = [self._long_term[index] for index in sorted(self._long_term)]
        if header.slice_type % 5 == B_SLICE:
            initial = self._two_way_lists(order_count, long_term)
        else:
            initial = [[*reversed(self._short_term.values()), *long_term]]
        return [
            self._modified(
                frames,
                header[f"num_ref_idx_l{which}_active_minus1"] + 1,
                header[f"modifications_l{which}"],
                header,
            )
            for which, frames in enumerate(initial)
        ]

    def _two_way_lists(self, order_count: int, long_term: list[Reference]) -> list[list[Reference]]:
        """8.2.4.2.3."""
        frames = sorted(
            (one for one in self._short_term.values() if one.picture), key=lambda one: one.order_count
        )
        before = [one for one in reversed(frames) if one.order_count <= order_count]
        after = frames[len(before) :]
        first, second = before + after + long_term, after + before + long_term
        if first == second:
            second[:2] = second[:2][::-1]
        return [first, second]

    def _modified(
        self, frames: list[Reference], size: int, entries: list[Header] | None, header: Header
    ) -> list[Reference]:
        """8.2.4.3."""
        chosen, rest, frame_num = [], frames[:size], header.frame_num
        for entry in (entries or [])[:-1]:
            if entry.modification_of_pic_nums_idc == 2:
                found = self._long_term.get(entry.long_term_pic_num, MISSING)
            else:
                sign = 1 if entry.modification_of_pic_nums_idc else -1
                frame_num = (frame_num + sign * (entry.abs_diff_pic_num_minus1 + 1)) % self._period
                found = self._short_term.get(frame_num, MISSING)
            chosen.append(found)
            rest = [one for one in rest if one is not found][: max(size - len(chosen), 0)]
        return (chosen + rest + [MISSING] * size)[:size]

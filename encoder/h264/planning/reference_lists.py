"""Which pictures stay as references, and what the slice headers must say to get the lists that we want.

The headers go through the same `ReferenceStore` as in the decoder, so its lists are the ones that are used.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.slice_header import B_SLICE, I_SLICE, P_SLICE, SLICE_REST
from bitskip.encoder.h264.planning import fades
from bitskip.encoder.h264.reference_picture import ReferencePicture
from bitskip.reconstruction.h264.pictures import DecodedPicture, Format, Reference
from bitskip.reconstruction.h264.references import ReferenceStore

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.headers import Headers
    from bitskip.encoder.h264.planning.plan import PicturePlan

CHROMA_420 = 1  # chroma_format_idc
SLICE_TYPES = {"I": I_SLICE, "P": P_SLICE, "B": B_SLICE}
END_OF_MODIFICATIONS = Header(modification_of_pic_nums_idc=3)
END_OF_MARKING = Header(memory_management_control_operation=0)


class CodedPicture(DecodedPicture):
    """A picture as later ones know it. Its memory goes back to `spare` once nothing refers to it."""

    def __init__(
        self, plan: PicturePlan, setup: Configuration, spare: list[ReferencePicture], with_halves: bool
    ) -> None:
        size = (setup.width_in_mbs, setup.height_in_mbs, setup.depth)
        self.memory = spare.pop() if spare else ReferencePicture(*size, with_halves)
        super().__init__(plan.index, Format(*size, CHROMA_420, setup.depth), [self.memory.buffer])
        self.layer, self.moments, self._pool = plan.layer, plan.moments, spare
        self.number = 0  # frame_num, without wrapping

    def __del__(self) -> None:
        if hasattr(self, "_pool"):
            self._pool.append(self.memory)


class ReferenceLists:
    def __init__(self, setup: Configuration, headers: Headers) -> None:
        self._setup, self._pps = setup, headers.pps
        self._max_frame_num = 16 << headers.sps.log2_max_frame_num_minus4
        self._max_lsb = 16 << headers.sps.log2_max_pic_order_cnt_lsb_minus4
        self._spare: dict[bool, list[ReferencePicture]] = {False: [], True: []}
        self._idr_count = self._idr_index = self._number = 0
        self._kept: list[CodedPicture] = []  # the newest first
        self._store = ReferenceStore(self._max_frame_num, setup.dpb_frames)

    def fill(self, plan: PicturePlan) -> None:
        setup = self._setup
        if plan.kind == "I":
            self._idr_count += 1
            self._idr_index, self._number, self._kept = plan.index, 0, []
            self._store = ReferenceStore(self._max_frame_num, setup.dpb_frames)
        with_halves = setup.preset.keeps_half_samples and plan.is_reference and setup.refs > 0
        picture = plan.picture = CodedPicture(plan, setup, self._spare[with_halves], with_halves)
        picture.number, plan.order_count = self._number, 2 * (plan.index - self._idr_index)
        victim = self._victim(plan) if plan.is_reference else None
        plan.header = self._start_of_header(plan) | self._list_elements(plan) | self._marking_elements(victim)
        header = Header(SLICE_REST.defaults | plan.header)
        plan.lists = self._store.lists(header, plan.order_count)
        picture.name_references(plan.lists)
        if plan.is_fading:
            by_index = {other.index: other.moments for other in self._kept}
            table = fades.weight_table(
                plan.moments, [by_index[one.picture.index] for one in plan.lists[0] if one.picture]
            )
            plan.header |= table
            plan.weights = Header(table, weights_l1=None)
        if plan.is_reference and setup.refs:
            self._kept = [picture, *(other for other in self._kept if other is not victim)]
            self._store.mark(Reference(picture, header.frame_num, plan.order_count), header)
            self._number += 1

    def _start_of_header(self, plan: PicturePlan) -> dict[str, Any]:
        return {
            "nal_ref_idc": 3 if plan.kind == "I" else 2 if plan.kind == "P" else int(plan.is_reference),
            "is_idr": plan.kind == "I",
            # Saying that all slices are of this type takes up to four bits more.
            "slice_type": SLICE_TYPES[plan.kind] + (0 if self._setup.bframes else 5),
            "frame_num": self._number % self._max_frame_num,
            "idr_pic_id": self._idr_count % 2 if plan.kind == "I" else 0,
            "pic_order_cnt_lsb": plan.order_count % self._max_lsb if self._setup.bframes else 0,
            "direct_spatial_mv_pred_flag": self._setup.spatial_direct,
            "cabac_init_idc": self._setup.parameters_of(plan.kind)["cabac_init_idc"],
        }

    def _list_elements(self, plan: PicturePlan) -> dict[str, Any]:
        """B pictures take their lists in the default order, which is by distance."""
        setup, kept = self._setup, self._kept
        if plan.kind == "I":
            return {}
        elements: dict[str, Any] = {}
        sizes = [min(len(kept), setup.refs), 1]
        if plan.kind == "B":
            most = min(setup.refs, setup.parameters_of("B")["b_refs"])
            earlier = sum(other.index < plan.index for other in kept)
            sizes = [min(earlier, most), min(len(kept) - earlier, (most + 1) // 2)]
            if not setup.spatial_direct:  # the co-located block's reference must be in list 0
                sizes[0] = earlier
        else:
            nearest_first = sorted(kept, key=lambda other: self._remoteness(other, plan))
            if modifications := self._modifications(nearest_first[: sizes[0]]):
                elements = {"ref_pic_list_modification_flag_l0": 1, "modifications_l0": modifications}
        default_sizes = [self._pps.num_ref_idx_l0_default_active_minus1 + 1, 1]
        return elements | {
            "num_ref_idx_active_override_flag": sizes != default_sizes,
            "num_ref_idx_l0_active_minus1": sizes[0] - 1,
            "num_ref_idx_l1_active_minus1": sizes[1] - 1,
        }

    def _modifications(self, wanted: list[CodedPicture]) -> list[Header]:
        """7.3.3.1: the fewest operations that turn the default list of a P slice into this one."""
        for count in range(len(wanted) + 1):
            rest = [other for other in self._kept[: len(wanted)] if other not in wanted[:count]]
            if wanted[count:] == rest[: len(wanted) - count]:
                break
        operations, number = [], self._number
        for picture in wanted[:count]:
            step, number = picture.number - number, picture.number
            operations.append(
                Header(modification_of_pic_nums_idc=int(step > 0), abs_diff_pic_num_minus1=abs(step) - 1)
            )
        return [*operations, END_OF_MODIFICATIONS] if operations else []

    def _remoteness(self, other: CodedPicture, plan: PicturePlan) -> float:
        """A picture in a deeper layer is coded coarser, so it counts as further away."""
        assert plan.before is not None
        distance = plan.before - other.index
        return distance and distance + (plan.index - plan.before) * other.layer / 2

    def _victim(self, plan: PicturePlan) -> CodedPicture | None:
        """The reference that must make room for this picture."""
        if plan.before is None or len(self._kept) < self._setup.dpb_frames:
            return None
        oldest = self._kept[-1]
        if self._number - oldest.number >= self._max_frame_num - 1:  # its frame_num is needed
            return oldest
        spent = [other for other in self._kept if other.index < plan.before]
        if not spent:  # then no later picture lies before this one, and its nearest reference has served
            return min(self._kept, key=lambda other: other.index)
        return max(spent, key=lambda other: self._remoteness(other, plan))

    def _marking_elements(self, victim: CodedPicture | None) -> dict[str, Any]:
        if victim is None or victim is self._kept[-1]:  # the sliding window does it
            return {}
        unmark = Header(
            memory_management_control_operation=1,
            difference_of_pic_nums_minus1=self._number - victim.number - 1,
        )
        return {"adaptive_ref_pic_marking_mode_flag": 1, "marking": [unmark, END_OF_MARKING]}

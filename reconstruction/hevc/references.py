"""8.3.2 and 8.3.4: which pictures are kept for reference, and the lists that slices make of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bitskip.bitstream.hevc.headers.reference_sets import MAX_PICTURES, long_term_set, short_term_set
from bitskip.bitstream.hevc.headers.slice_header import I_SLICE
from bitskip.picture.errors import StreamError
from bitskip.reconstruction.hevc.picture_buffer import PictureBuffer

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header

Format = tuple[int, int, int, int]  # the arguments of PictureBuffer


class DecodedPicture:
    """Its buffer goes back to `spare` once nothing refers to it."""

    def __init__(self, index: int, order_count: int, format: Format, spare: list[PictureBuffer]) -> None:
        self.index, self.order_count = index, order_count
        self.is_long_term = False
        self.is_sound = True  # False if it predicts from before the start of the stream
        self.buffer = spare.pop() if spare else PictureBuffer(*format)
        self.buffer.reset()
        self._spare = spare

    def __del__(self) -> None:
        if hasattr(self, "_spare"):
            self._spare.append(self.buffer)


class Reference(NamedTuple):
    """A picture that the current one may predict from. Its place among these is its slot."""

    picture: DecodedPicture | None  # None if it is missing
    order_count: int
    is_long_term: bool


class ReferenceStore:
    def __init__(self) -> None:
        self.pictures: list[DecodedPicture] = []

    def apply(self, header: Header, sps: Header, order_count: int) -> list[Reference]:
        """Drops what the header's set leaves out. Gives StCurrBefore, StCurrAfter and LtCurr, joined."""
        short_term, long_term = short_term_set(header, sps), long_term_set(header, sps)
        if len(short_term) + len(long_term) > MAX_PICTURES:
            raise StreamError(f"the reference picture set has more than {MAX_PICTURES} pictures")
        period, named = 16 << sps.log2_max_pic_order_cnt_lsb_minus4, []
        for lsb, is_used, cycles in long_term:
            count, mask = lsb, period - 1
            if cycles is not None:
                count, mask = lsb + order_count - order_count % period - cycles * period, -1
            picture = next((one for one in self.pictures if one.order_count & mask == count), None)
            if picture:
                picture.is_long_term, count = True, picture.order_count
            named.append((Reference(picture, count, True), is_used))
        by_count = {picture.order_count: picture for picture in self.pictures if not picture.is_long_term}
        named[:0] = [
            (Reference(by_count.get(order_count + delta), order_count + delta, False), bool(is_used))
            for delta, is_used in short_term.items()
        ]
        self.pictures = [reference.picture for reference, _ in named if reference.picture]
        return [reference for reference, is_used in named if is_used]


def reference_lists(header: Header, references: list[Reference], order_count: int) -> list[list[int]]:
    """The slots in each list of a slice. List 1 has the later pictures before the earlier ones."""
    if header.slice_type != I_SLICE and not references:
        raise StreamError("the picture has no reference to predict from", element="slice_type")
    slots, lists = list(range(len(references))), []
    for side in range(I_SLICE - header.slice_type):
        if side:
            slots.sort(
                key=lambda slot: (
                    2 if references[slot].is_long_term else references[slot].order_count < order_count
                )
            )
        entries = header[f"list_entry_l{side}"] or range(header[f"num_ref_idx_l{side}_active_minus1"] + 1)
        lists.append([slots[entry % len(slots)] for entry in entries])
    return lists

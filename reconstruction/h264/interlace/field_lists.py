"""What fields add to reference lists and marking (8.2.4.2.5, 8.4.2.1)."""

from itertools import chain, zip_longest

from bitskip.reconstruction.h264.pictures import FRAME, TOP_FIELD, Reference, opposite


def alternating_fields(frames: list[Reference], own: int) -> list[Reference]:
    """The marked fields of these frames, from the parity `own` on, in turn for as long as both kinds last."""
    same, other = ([one.part(field) for one in frames if one.has(field)] for field in (own, opposite(own)))
    return [field for field in chain(*zip_longest(same, other)) if field]


def both_fields(frames: list[Reference], own: int) -> list[Reference]:
    """The list as a field macroblock of MBAFF sees it."""
    return [frame.part(field) for frame in frames for field in (own, opposite(own))]


def numbered(number: int, own: int) -> tuple[int, int]:
    """8.2.4.1: the FrameNumWrap or LongTermFrameIdx, and the structure, that a picture number stands for."""
    if own == FRAME:
        return number, FRAME
    return number >> 1, own if number & 1 else opposite(own)


def completes(first: Reference | None, second: Reference) -> bool:
    """Whether they are the two fields of one frame."""
    is_same_frame = first and first.picture is second.picture and first.frame_num == second.frame_num
    return bool(first and is_same_frame and first.structure == opposite(second.structure))


def joined(first: Reference, second: Reference) -> Reference:
    top, bottom = (first, second) if first.structure == TOP_FIELD else (second, first)
    counts = top.order_count, bottom.order_count
    return second._replace(structure=FRAME, order_count=min(counts), field_counts=counts)

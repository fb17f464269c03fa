"""A frame while it waits in the look-ahead, and all that is decided about it before it is coded."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bitskip.encoder.choices import PackedChoices

if TYPE_CHECKING:
    from fractions import Fraction

    import numpy as np
    from numpy.typing import NDArray

    from bitskip.bitstream.fields import Header
    from bitskip.encoder.h264.planning.estimate import Estimate
    from bitskip.encoder.h264.planning.half_picture import HalfPicture
    from bitskip.encoder.h264.planning.reference_lists import CodedPicture
    from bitskip.encoder.h264.planning.scene_cuts import Activity
    from bitskip.reconstruction.h264.picture_buffer import PictureBuffer
    from bitskip.reconstruction.h264.pictures import Reference

Moments = tuple[tuple[float, float], ...]  # the mean and standard deviation of each plane, at 8 bits


@dataclass(eq=False)
class PicturePlan:
    index: int  # in display order
    pts: Fraction
    source: PictureBuffer
    time: Fraction | None  # the frame's own

    # user_choices.py
    choices: PackedChoices = field(default_factory=PackedChoices)
    wanted_kind: str | None = None

    # scene_cuts.py and analysis.py
    activity: Activity | None = None
    half: HalfPicture | None = None
    moments: Moments = ()
    estimate: Estimate | None = None

    # structure.py
    kind: str = "P"  # "I" is always IDR
    layer: int = 0  # in the pyramid of B pictures, whose top is 1
    is_reference: bool = True
    before: int | None = None  # the indices of the nearest pictures that it predicts from
    after: int | None = None
    dts: Fraction | None = None

    # fades.py, adaptive_quantisation.py, macroblock_tree.py and rate_control/
    is_fading: bool = False
    aq_offsets: NDArray[np.float32] | None = None  # the user's included
    qp_offsets: NDArray[np.float32] | None = None  # all of them together, for each macroblock
    qp: float = 0  # what the offsets are added to

    # reference_lists.py
    picture: CodedPicture | None = None  # where it is reconstructed
    order_count: int = 0
    weights: Header | None = None  # pred_weight_table, in a fade
    header: dict[str, Any] = field(default_factory=dict)  # the elements that all its slices share
    lists: list[list[Reference]] = field(default_factory=list)

    @property
    def finest_qp(self) -> float:
        """Of any macroblock, before it is clipped to what can be coded."""
        if self.choices.qp is not None:
            return float(self.choices.qp.min())
        return self.qp if self.qp_offsets is None else self.qp + float(self.qp_offsets.min())

    def add_aq_offsets(self, offsets: NDArray[np.float32]) -> None:
        total = offsets if self.aq_offsets is None else self.aq_offsets + offsets
        self.aq_offsets = total.clip(-64, 64)  # more means nothing, and would overflow macroblock-tree

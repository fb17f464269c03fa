"""Judges each source frame on a thumbnail, before it is coded: for scene cuts and for rate control."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bitskip.encoder.h264.planning.thumbnail import MARGIN, measure, thumbnail_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

CUT_SHARE = 0.6  # of the intra activity that prediction leaves
CUT_JUMP = 2.5  # against the frame before: noise and fast motion are unpredictable, but steadily so


class Activity(NamedTuple):
    """Sums of absolute differences that grow with what a picture will cost. Never 0."""

    intra: float
    inter: float
    is_cut: bool


class SceneCuts:
    def __init__(self) -> None:
        self._previous: NDArray[np.uint8] | None = None
        self._previous_inter = float("inf")

    def judge(self, source: PictureBuffer) -> Activity:
        current = thumbnail_of(source)
        first = self._previous is None
        intra, inter = measure(current, current if first else self._previous)
        # The noise of a flat picture is no cut.
        floor = (current.shape[0] - 2 * MARGIN) * (current.shape[1] - 2 * MARGIN) / 4
        is_cut = inter > CUT_SHARE * intra + floor and inter > CUT_JUMP * self._previous_inter
        self._previous = current
        self._previous_inter = intra if first else inter  # so that what follows a black start is a cut
        return Activity(intra + 1, inter + 1, is_cut)

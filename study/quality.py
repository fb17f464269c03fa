"""Means over frames that exact frames do not bend.

An exact plane has no finite PSNR and counts as 100 dB. A black leader that is exact at one QP and 50 dB at
the next would move a mean by more than any method does.
"""

from __future__ import annotations

import statistics
from collections.abc import Container, Sequence
from typing import Any

from bitskip.conformance.metrics import MAX_PSNR

FramePsnr = Sequence[Sequence[float]]  # by frame, then by plane


def mean_psnr(frames: FramePsnr, left_out: Sequence[Container[int]] = ((), (), ())) -> dict[str, float]:
    y, u, v = (
        statistics.fmean(values[plane] for index, values in enumerate(frames) if index not in left_out[plane])
        for plane in range(3)
    )
    return {"psnr_y": y, "psnr_u": u, "psnr_v": v, "psnr_yuv": (4 * y + u + v) / 6}


def leave_out_exact_frames(runs: Sequence[dict[str, Any]]) -> dict[str, list[int]]:
    """Takes the same frames out of the means of all a clip's runs, and gives them by plane.

    A plane keeps all its frames if none would be left, as the chroma of a grey clip does.
    """
    by_run: list[FramePsnr] = [run.pop("frame_psnr") for run in runs]
    exact = [
        {index for frames in by_run for index, values in enumerate(frames) if values[plane] >= MAX_PSNR}
        for plane in range(3)
    ]
    left_out = [indexes if len(indexes) < len(by_run[0]) else set() for indexes in exact]
    for run, frames in zip(runs, by_run, strict=True):
        run |= mean_psnr(frames, left_out)
    return {plane: sorted(indexes) for plane, indexes in zip("yuv", left_out, strict=True) if indexes}

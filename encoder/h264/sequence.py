"""The picture pipeline of an H.264 stream: frames enter the look-ahead, and each plan becomes a job."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.headers import Headers
from bitskip.encoder.h264.job import Job
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.planning.planner import Planner
from bitskip.encoder.h264.planning.reference_lists import ReferenceLists
from bitskip.encoder.h264.rate_control.interface import RateControl
from bitskip.encoder.h264.settings import SequenceSettings
from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

if TYPE_CHECKING:
    from bitskip.encoder.h264.planning.user_choices import UserChoices
    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.picture.frame import Frame


class SequenceEncoder:
    def __init__(self, options: Options, first: Frame, reconstruct: bool) -> None:
        self.setup = setup = Configuration(options, first)
        self.headers, self.settings, self.reconstruct = Headers(setup), SequenceSettings(setup), reconstruct
        self.burst = setup.bframes + setup.batch
        if setup.is_large:  # each job that waits holds two pictures
            self.burst //= 3
        self.cancelled = np.zeros(1, np.intc)
        self.spare_sources: list[PictureBuffer] = []  # so that no time goes on fresh pages
        self._rate_control = rate_control_for(setup)
        self._user: UserChoices | None = None
        if options.frame_decision:
            from bitskip.encoder.h264.planning import user_choices

            self._user = user_choices.UserChoices(options.frame_decision, setup, self._rate_control)
        self._planner = Planner(setup, self._rate_control, self._user)
        self._references = ReferenceLists(setup, self.headers)
        self._turns = setup.buffer.turns(setup.reordering).next if setup.buffer else None
        self._count = 0

    def push(self, frame: Frame, pts: Fraction) -> Iterator[Callable[[], Packet]]:
        setup = self.setup
        size = (setup.width_in_mbs, setup.height_in_mbs, setup.depth)
        source = self.spare_sources.pop() if self.spare_sources else PictureBuffer(*size)
        source.load(frame.planes)
        plan = PicturePlan(self._count, pts, source, frame.time)
        if self._user:  # first, so that the encoder is as it was if this refuses the frame
            self._user.admit(plan, frame)
        self._count += 1
        return map(self._job, self._planner.push(plan))

    def drain(self) -> Iterator[Callable[[], Packet]]:
        yield from map(self._job, self._planner.drain())
        self._rate_control.finish()

    def cancel(self) -> None:
        self.cancelled[0] = 1

    def _job(self, plan: PicturePlan) -> Job:
        self._references.fill(plan)
        job = Job(self, plan, self._turns(plan) if self._turns else None)
        self._rate_control.expect(job.size.bits)
        return job


def rate_control_for(setup: Configuration) -> RateControl:
    """Each is imported only where it is used, since start-up is much of a short run."""
    options, control = setup.options, RateControl(setup)
    if setup.is_streaming:
        from bitskip.encoder.h264.rate_control.streaming import StreamingRate

        control = StreamingRate(setup)
    elif options.passes == 2 and options.stats:
        from bitskip.encoder.h264.rate_control.two_pass import SecondPass

        control = SecondPass(setup, options.stats)
    elif setup.bitrate:
        from bitskip.encoder.h264.rate_control.average import AverageRate

        control = AverageRate(setup)
    elif setup.buffer:
        from bitskip.encoder.h264.rate_control.predictive import PredictiveControl

        control = PredictiveControl(setup)
    if options.passes == 1 and options.stats:
        from bitskip.encoder.h264.rate_control.two_pass import FirstPass

        control = FirstPass(control, options.stats)
    return control

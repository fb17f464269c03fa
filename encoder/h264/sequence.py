"""Plans each picture of an H.264 stream: its kind, its QP, its references and its memory."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from bitskip.encoder.choices import pack_choices, with_qp
from bitskip.encoder.h264.headers import Headers, Position
from bitskip.encoder.h264.intra.thresholds import thresholds_for
from bitskip.encoder.h264.intra.user import BlockDecision
from bitskip.encoder.h264.job import Job
from bitskip.encoder.h264.lookahead import Lookahead
from bitskip.encoder.h264.methods import Methods
from bitskip.encoder.h264.picture_coder import PictureCoder
from bitskip.encoder.h264.presets import Tuning, preset_for
from bitskip.encoder.h264.reference_picture import ReferencePicture
from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

if TYPE_CHECKING:
    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.picture.frame import Frame

DEFAULT_KEYINT = 250
Buffer = TypeVar("Buffer")


class SequenceEncoder:
    def __init__(self, options: Options, first: Frame, reconstruct: bool) -> None:
        self._options, self._reconstruct = options, reconstruct
        self._preset = preset_for(options)
        self._keyint = DEFAULT_KEYINT if options.keyint is None else options.keyint
        references = min(self._preset.refs, self._keyint - 1) if self._keyint else self._preset.refs
        self._headers = headers = Headers(options, first, self._keyint, references)
        self._methods = Methods(self._preset, thresholds_for(options, first.depth), headers)
        self._lookahead = Lookahead() if options.bitrate or self._keyint > 1 else None
        self._rate_control = None
        if options.bitrate:
            from bitskip.encoder.h264.rate_control import RateControl

            self._rate_control = RateControl(
                1000 * options.bitrate / headers.fps,
                self._keyint,
                headers.lowest_qp,
                headers.width_in_mbs * headers.height_in_mbs,
            )

        self._position = Position(index=-1, since_idr=-1, idr_count=0)
        self._references: list[ReferencePicture] = []  # the newest first
        self._sources: list[PictureBuffer] = []
        self._pictures: list[ReferencePicture] = []
        self._jobs: list[Job] = []

    def plan(self, frame: Frame) -> Callable[[], Packet]:
        options, headers = self._options, self._headers
        # First what may refuse the frame, so that the encoder is then as it was.
        choices = None
        if options.frame_decision:
            choices = pack_choices(options.frame_decision(frame), frame, may_set_qp=not options.bitrate)

        source, picture = self._free_buffers()
        source.load(frame.planes)
        activity = self._lookahead.judge(source) if self._lookahead else None
        is_cut = bool(activity and activity.is_cut and self._keyint)
        self._position = position = self._position.next(self._keyint, is_cut)
        qp = options.qp
        if self._rate_control and activity:
            qp = self._rate_control.choose_qp(activity, position.since_idr)

        references = self._references if position.since_idr else []
        coder = PictureCoder(self._methods, headers, source, picture, self._tuning())
        if references:
            coder.predict_from(references)
        asking = BlockDecision(options.block_decision, position.index) if options.block_decision else None
        coder.allow(with_qp(choices, qp - headers.lowest_qp), asking)

        buffers = {source, picture, *references}
        job = Job(options, headers, position, qp, coder, picture, buffers, asking, self._reconstruct)
        self._jobs.append(job)
        self._references = [picture, *references][: headers.references]
        if self._rate_control:
            self._rate_control.expect(job.bits)
        return job

    def cancel(self) -> None:
        for job in self._jobs:
            job.coder.cancel()

    def _tuning(self) -> Tuning:
        if self._position.since_idr:
            return self._preset.predicted
        return self._preset.key if self._headers.references else self._preset.still

    def _free_buffers(self) -> tuple[PictureBuffer, ReferencePicture]:
        """Buffers are reused, so that memory stays level and no time goes on fresh pages."""
        self._jobs = [job for job in self._jobs if not job.done.is_set()]
        busy = set[object](self._references).union(*(job.buffers for job in self._jobs))
        size = (self._headers.width_in_mbs, self._headers.height_in_mbs, self._headers.depth)
        with_halves = self._preset.keeps_half_samples and self._headers.references > 0
        source = _take(self._sources, busy, lambda: PictureBuffer(*size))
        picture = _take(self._pictures, busy, lambda: ReferencePicture(*size, with_halves))
        picture.buffer.reset()
        return source, picture


def _take(pool: list[Buffer], busy: set[object], make: Callable[[], Buffer]) -> Buffer:
    for buffer in pool:
        if buffer not in busy:
            return buffer
    pool.append(make())
    return pool[-1]

"""Frames in, packets out, for either codec: checks the frames and runs their pictures on threads."""

from __future__ import annotations

import dataclasses
import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, Self

from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.media.arrays import Picture, as_frame, with_even_size
from bitskip.media.planar import check_size
from bitskip.picture.errors import BitskipError, MediaError
from bitskip.picture.frame import Frame

DEFAULT_THREAD_LIMIT = 8  # each thread holds a picture, so more would break the limits on memory


class SequenceEncoder(Protocol):
    """What a codec provides."""

    def plan(self, frame: Frame) -> Callable[[], Packet]:
        """Copies the next frame and returns the job that codes it. Jobs start in order, on any thread."""

    def cancel(self) -> None:
        """Makes running jobs end soon; what they return is dropped."""


class Encoder:
    """Encodes frames one at a time, in constant memory. The bytes are the same for any number of threads.

    Options come as an `Options`, as keywords, or both. With `reconstruct`, each packet carries the picture
    that a decoder will show.
    """

    def __init__(self, options: Options | None = None, *, reconstruct: bool = False, **changes: Any) -> None:
        self.options = with_changes(options, changes)
        self._reconstruct = reconstruct
        self._threads = _thread_count(self.options)
        self._pool = ThreadPoolExecutor(self._threads, "bitskip-encoder")
        self._pending: deque[Future[Packet]] = deque()
        self._sequence: SequenceEncoder | None = None
        self._format: tuple[int, int, int] | None = None
        self._closed = False

    def encode(self, picture: Picture) -> list[Packet]:
        """Takes the next frame and returns the packets that are due, which may be for earlier frames."""
        self._require_open()
        frame = with_even_size(as_frame(picture))
        self._check(frame)
        if self._sequence is None:
            self._sequence = _sequence_encoder(self.options, frame, self._reconstruct)
            self._format = (frame.width, frame.height, frame.depth)
        self._pending.append(self._pool.submit(self._sequence.plan(frame)))
        # A job waiting in the queue keeps the threads busy while the caller fetches the next frame.
        return self._collect(keep=self._threads if self._threads > 1 else 0)

    def flush(self) -> list[Packet]:
        """Returns the packets of all frames given so far. More frames may follow."""
        self._require_open()
        return self._collect(keep=0)

    def close(self) -> None:
        """Stops the threads, and drops the packets that were not collected."""
        self._closed = True
        if self._sequence is not None:
            self._sequence.cancel()
        self._pool.shutdown()
        self._pending.clear()
        self._sequence = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _collect(self, keep: int) -> list[Packet]:
        try:
            return [self._pending.popleft().result() for _ in range(len(self._pending) - keep)]
        except BaseException:
            self.close()  # later pictures would refer to one that is lost
            raise

    def _require_open(self) -> None:
        if self._closed:
            raise BitskipError("the encoder is closed")

    def _check(self, frame: Frame) -> None:
        dataclasses.replace(frame)  # arrays can be reshaped in place, so have the frame check them again
        width, height, depth = found = (frame.width, frame.height, frame.depth)
        if self._format not in (None, found):
            text = "{}x{} at {} bits".format
            raise MediaError(f"a frame of {text(*found)} follows frames of {text(*self._format)}")
        check_size("frame", width, height)
        if depth > 8 and (peak := max(int(plane.max()) for plane in frame.planes)) >> depth:
            raise MediaError(f"a {depth}-bit frame holds the sample value {peak}")


def _thread_count(options: Options) -> int:
    if options.block_decision is not None:
        return 1  # the user's function sees the blocks in order
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return options.threads or min(cores, DEFAULT_THREAD_LIMIT)


def _sequence_encoder(options: Options, first: Frame, reconstruct: bool) -> SequenceEncoder:
    # Imported here so that a run loads one codec only.
    if options.codec == "hevc":
        from bitskip.encoder.hevc import sequence as hevc

        return hevc.SequenceEncoder(options, first, reconstruct)
    from bitskip.encoder.h264 import sequence as h264

    return h264.SequenceEncoder(options, first, reconstruct)

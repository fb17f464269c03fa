"""Frames in, packets out, for either codec: checks the frames and runs their pictures on threads."""

from __future__ import annotations

import dataclasses
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Protocol, Self

from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.media.arrays import Picture, as_frame, codable
from bitskip.media.planar import check_size
from bitskip.picture.cores import core_count
from bitskip.picture.errors import BitskipError, MediaError
from bitskip.picture.frame import DEFAULT_FPS, Frame

DEFAULT_THREAD_LIMIT = 8  # each thread holds a picture, so more would break the limits on memory


class SequenceEncoder(Protocol):
    """What a codec provides."""

    burst: int  # how many more jobs than one a frame may release

    def push(self, frame: Frame, pts: Fraction) -> Iterable[Callable[[], Packet]]:
        """Copies the next frame, and gives the jobs that are due, in decoding order.

        Jobs start in order, on any thread. Each must be started before the next is taken.
        """

    def drain(self) -> Iterable[Callable[[], Packet]]:
        """The jobs of all frames that are still waiting."""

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
        self._threads = 1 if self.options.tool else _thread_count(self.options)  # it holds the GIL
        self._pool = ThreadPoolExecutor(self._threads, "bitskip-encoder")
        self._pending: deque[Future[Packet]] = deque()
        self._sequence: SequenceEncoder | None = None
        self._format: tuple[int, int, int] | None = None
        self._queue_size, self._period, self._next_pts = 0, Fraction(1), Fraction(0)
        self._closed, self._lock = False, threading.Lock()

    def encode(self, picture: Picture) -> list[Packet]:
        """Takes the next frame and returns the packets that are due, which may be for earlier frames."""
        with self._in_use():
            frame = codable(as_frame(picture))
            self._check(frame)
            if self._sequence is None:
                self._sequence = _sequence_encoder(self.options, frame, self._reconstruct)
                self._format = (frame.width, frame.height, frame.depth)
                self._queue_size = self._threads + self._sequence.burst if self._threads > 1 else 0
                self._period = 1 / Fraction(frame.display.fps or DEFAULT_FPS)
            pts = self._next_pts if frame.time is None else frame.time
            jobs = self._sequence.push(frame, pts)
            self._next_pts = pts + self._period
            # Jobs waiting in the queue keep the threads busy while the caller fetches the next frames.
            return self._run(jobs, keep=self._queue_size)

    def flush(self) -> list[Packet]:
        """Returns the packets of all frames given so far. More frames may follow.

        It empties the look-ahead, so where there is one, flushing often costs bits.
        """
        with self._in_use():
            return self._run(self._sequence.drain(), keep=0) if self._sequence else []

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

    def _run(self, jobs: Iterable[Callable[[], Packet]], keep: int) -> list[Packet]:
        """Starts the jobs, and waits for all but the last `keep`."""
        packets = []
        try:
            for job in jobs:
                self._pending.append(self._pool.submit(job))
                while len(self._pending) > self._queue_size:  # each job holds a picture
                    packets.append(self._pending.popleft().result())
            return packets + [self._pending.popleft().result() for _ in range(len(self._pending) - keep)]
        except BaseException:
            self.close()  # later pictures would refer to one that is lost
            raise

    @contextmanager
    def _in_use(self) -> Iterator[None]:
        if self._closed:
            raise BitskipError("the encoder is closed")
        if not self._lock.acquire(blocking=False):
            raise BitskipError("the encoder is in use by another thread")
        try:
            yield
        finally:
            self._lock.release()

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
    return options.threads or min(core_count(), DEFAULT_THREAD_LIMIT)


def _sequence_encoder(options: Options, first: Frame, reconstruct: bool) -> SequenceEncoder:
    # Imported here so that a run loads one codec only.
    if options.codec == "hevc":
        from bitskip.encoder.hevc import sequence as hevc

        return hevc.SequenceEncoder(options, first, reconstruct)
    from bitskip.encoder.h264 import sequence as h264

    return h264.SequenceEncoder(options, first, reconstruct)

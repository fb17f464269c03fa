"""The public decoder: chunks of an Annex B stream in, frames out."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Self

from bitskip.bitstream.nal import NalSplitter, NalUnit
from bitskip.decoder.codec import OUT_OF_MEMORY, Leap, Observer, Settings
from bitskip.decoder.detection import codec_of, looks_like_junk, refuse_other_codec
from bitskip.picture.cores import core_count
from bitskip.picture.errors import OptionError, StreamError, UnsupportedError

if TYPE_CHECKING:
    from collections.abc import Container, Generator, Iterable, Iterator

    from bitskip.decoder.codec_decoder import CodecDecoder
    from bitskip.picture.frame import Frame
    from bitskip.picture.tool import Tool

MAX_THREADS = 16  # each holds a picture, and more of them rarely find work
PIECE_SIZE = 1 << 18  # a larger chunk is taken in pieces
MAX_EARLY_UNITS, MAX_EARLY_UNIT_SIZE = 1024, 1 << 14  # of those kept from before the codec is known


def _decoder_for(codec: str, settings: Settings) -> CodecDecoder:
    """Loads that codec alone."""
    if codec == "hevc":
        from bitskip.decoder.hevc.stream import HevcDecoder

        return HevcDecoder(settings)
    from bitskip.decoder.h264.stream import H264Decoder

    return H264Decoder(settings)


def _thread_count(threads: int | None) -> int:
    if threads is None:
        threads = 0
    if isinstance(threads, bool) or not isinstance(threads, int) or threads < 0:
        raise OptionError(f"threads must be a whole number, or 0 for all cores, not {threads!r}")
    return min(threads or core_count(), MAX_THREADS)


def _block_fields(blocks: bool | str | Iterable[str]) -> frozenset[str]:
    if blocks is False:
        return frozenset()
    from bitskip.picture.blocks import BLOCK_FIELDS

    if blocks is True:
        return frozenset(BLOCK_FIELDS)
    try:
        names = frozenset([blocks] if isinstance(blocks, str) else blocks)
    except TypeError:
        raise OptionError(f"blocks must be True, False or names of arrays, not {blocks!r}") from None
    for name in sorted(names.difference(BLOCK_FIELDS), key=str):
        raise OptionError(f"block data has no array {name!r}; it has {', '.join(BLOCK_FIELDS)}")
    return names


class Decoder:
    """Decodes H.264, ABS or HEVC, which it tells apart by content.

    `threads`: 0 uses all cores. Frames and errors are the same for any count.
    `conceal`: go on after damage, and list what was made up in `frame.coding.concealed`.
    `blocks`: True, or the names of the arrays wanted in `frame.blocks`.
    `checksums`: compare pictures with the stream's checksums, into `frame.coding.checksum_matches`.
    `tool`: the one that an experimental stream was made with. It confines decoding to one thread.
    `_observer` is not public: `verify` and `inspect` learn of headers and violations through it.
    Nor is `_first_picture`, the index of the first picture when the stream starts at a later key frame,
    or `_spared` and `_leap`, with which a caller who seeks saves work, or `_lends_planes`, for one who only
    writes each frame to a file.
    """

    def __init__(
        self,
        *,
        threads: int | None = 0,
        conceal: bool = False,
        blocks: bool | Iterable[str] = False,
        checksums: bool = False,
        tool: Tool | None = None,
        _observer: Observer | None = None,
        _first_picture: int = 0,
        _spared: Container[int] = (),
        _lends_planes: bool = False,
    ) -> None:
        count = _thread_count(threads)
        if _observer and _observer.wants_units:
            count = 1
        if tool is not None:
            from bitskip.picture.tool import check_tool

            check_tool(tool)
            count = 1
        self._settings = Settings(
            count,
            bool(conceal),
            _block_fields(blocks),
            bool(checksums),
            _observer,
            _first_picture,
            _spared,
            tool,
            _lends_planes,
        )
        self._chunks: deque[tuple[bytes | Leap | None, object]] = deque()  # with tags; None ends a stream
        self._tags: deque[tuple[int, object]] = deque()  # each with the offset where its chunks end
        self._error: StreamError | None = None
        self._closed = False
        self._has_bytes = False  # whether the current stream has had any
        self._work = self._run()
        self.codec: str | None = None  # "h264", "abs" or "hevc", once known

    def decode(self, chunk: bytes | bytearray | memoryview, *, tag: object = None) -> Iterator[Frame]:
        """Takes the next bytes, cut anywhere, and gives the frames that are ready, in output order.

        Decoding happens as the result is iterated; frames that are not taken come with the next call.
        An error is raised after the frames before it, and again by every later call.
        `tag` comes back as `frame.coding.tag` of each picture whose first slice starts in this chunk.
        """
        try:
            data = chunk if isinstance(chunk, bytes) else memoryview(chunk).tobytes()
        except TypeError:
            raise OptionError(f"a stream is made of bytes, not of {type(chunk).__name__}") from None
        return self._submit(data, tag)

    def flush(self) -> Iterator[Frame]:
        """Ends the stream and gives the frames that are left. Later chunks start a new stream."""
        return self._submit(None)

    def _leap(self, leap: Leap) -> Iterator[Frame]:
        return self._submit(leap)

    def close(self) -> None:
        """Ends the threads and drops what has not been delivered."""
        self._closed = True
        self._chunks.clear()
        self._work.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _submit(self, chunk: bytes | Leap | None, tag: object = None) -> Iterator[Frame]:
        if self._error:
            raise self._error
        if self._closed:
            raise OptionError("the decoder is closed")
        self._chunks.append((chunk, tag))
        return self._ready_frames()

    def _ready_frames(self) -> Iterator[Frame]:
        while (frame := next(self._work, None)) is not None:
            yield frame

    def _run(self) -> Generator[Frame | None]:
        """All frames of all streams, with None wherever it must wait for a chunk."""
        try:
            while True:
                yield from self._run_stream()
        except StreamError as error:
            self._error = error
            raise
        except MemoryError:
            self._error = UnsupportedError(OUT_OF_MEMORY)
            raise self._error from None
        finally:
            self._closed = True

    def _run_stream(self) -> Iterator[Frame | None]:
        units = self._units()
        early: deque[NalUnit] = deque(maxlen=MAX_EARLY_UNITS)
        for unit in units:
            if unit is None:
                yield None
            elif isinstance(unit, Leap):
                early.clear()
            elif (name := codec_of(unit)) and not looks_like_junk(unit):
                self.codec = name
                yield from self._run_codec(name, [*(one for one in early if not codec_of(one)), unit], units)
                return
            else:
                early.append(unit._replace(data=unit.data[:MAX_EARLY_UNIT_SIZE]))
        if self._has_bytes:
            raise StreamError("this is not an H.264, ABS or HEVC stream: it has no sequence parameter set")

    def _run_codec(
        self, name: str, first: list[NalUnit], rest: Iterator[NalUnit | Leap | None]
    ) -> Iterator[Frame | None]:
        codec = _decoder_for(name, self._settings)
        observer = self._settings.observer
        try:
            for units in (first, rest):
                for unit in units:
                    if isinstance(unit, Leap):
                        count = codec.pass_over(unit.pictures)
                        if unit.restarts:
                            yield from codec.finish()
                            codec.close()
                            codec = _decoder_for(name, self._settings._replace(first_picture=count))
                        continue
                    if unit and unit.stray_bytes and observer:
                        reason = f"{unit.stray_bytes} stray bytes come before a start code"
                        observer.violation(StreamError(reason, byte=unit.offset))
                    if unit and not self._settings.conceal:
                        refuse_other_codec(unit, name)
                    yield from codec.feed(unit, self._tag_at(unit.offset)) if unit else [None]
            yield from codec.finish()
        except (StreamError, MemoryError):
            yield from codec.salvage()
            raise
        finally:
            codec.close()

    def _tag_at(self, offset: int) -> object:
        while self._tags[0][0] <= offset:
            self._tags.popleft()
        return self._tags[0][1]

    def _units(self) -> Iterator[NalUnit | Leap | None]:
        splitter, size = NalSplitter(), 0
        self._has_bytes = False
        self._tags.clear()
        while True:
            while not self._chunks:
                yield None
            chunk, tag = self._chunks.popleft()
            if chunk is None:
                yield from splitter.flush()
                return
            if isinstance(chunk, Leap):
                yield from splitter.flush()
                splitter, size = NalSplitter(chunk.byte), chunk.byte
                self._tags.clear()
                yield chunk
                continue
            size += len(chunk)
            self._has_bytes |= len(chunk) > 0
            if self._tags and self._tags[-1][1] is tag:
                self._tags.pop()
            self._tags.append((size, tag))
            for start in range(0, len(chunk), PIECE_SIZE):
                yield from splitter.feed(chunk[start : start + PIECE_SIZE])

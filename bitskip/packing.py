"""From an encoder's packets to a file: the level that was reached, the frames' times, and the sound."""

from __future__ import annotations

import io
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, TYPE_CHECKING

from bitskip.conformance.levels.choice import LevelChoice
from bitskip.media.changes import Changes
from bitskip.media.formats import CONTAINERS, STREAM_FORMATS, Packaging, stream_format, suffix_of
from bitskip.media.output import Destination, is_rewritable, write_errors
from bitskip.media.writers import stream_writer
from bitskip.picture.errors import OptionError, notify

if TYPE_CHECKING:
    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.media.clip import Clip
    from bitskip.media.containers.sound import Sound
    from bitskip.picture.frame import Frame

KEPT_IN_MEMORY = 1 << 20  # bytes of a stream that waits for its level
LENGTH_SIZE = 4


def codec_of(options: Options) -> str:
    return "abs" if options.abs or options.tool else options.codec


class CodedOutput:
    """`expect` is shown each frame on its way into the encoder, and `write` takes each packet."""

    def __init__(
        self, options: Options, packaging: Packaging | None, sink: Callable[[bytes], None], is_final: bool
    ) -> None:
        self.level = LevelChoice(options, is_final)
        self._packaging, self._sink = packaging, sink
        self._changes = Changes("the stream", keeps_times=packaging is not None)

    def expect(self, frame: Frame) -> Frame:
        if self._packaging:
            self._packaging.times.append(frame.time)
        return self.level.watch(self._changes.watch(frame))

    def write(self, packet: Packet) -> None:
        self.level.add(packet)
        self._sink(packet.data)


@contextmanager
def coded_output(
    destination: Destination, options: Options, first: Frame, sound: Sound | None = None
) -> Iterator[CodedOutput]:
    """Unless a reader is waiting for it, the stream waits in a temporary file until its level is known."""
    packaging = Packaging(first.display.fps, sound=sound) if _is_container(destination) else None
    if packaging and first.display.fps:
        from bitskip.media.containers.muxer import check_period

        check_period(1 / first.display.fps)
    with ExitStack() as stack:
        write = stack.enter_context(stream_writer(destination, codec_of(options), packaging))
        if not is_rewritable(destination):
            yield CodedOutput(options, packaging, write, is_final=True)
            return
        folder = (
            os.path.dirname(os.path.realpath(destination))
            if isinstance(destination, str | os.PathLike)
            else None
        )
        limit = 0 if isinstance(destination, io.BytesIO) else KEPT_IN_MEMORY  # 0: no limit
        spool = stack.enter_context(tempfile.SpooledTemporaryFile(limit, prefix=".bitskip-", dir=folder))

        def hold(data: bytes) -> None:
            with write_errors(destination):
                spool.write(len(data).to_bytes(LENGTH_SIZE) + data)

        yield (output := CodedOutput(options, packaging, hold, is_final=False))
        for data in _held(spool):
            write(output.level.restated(data))


def sound_of(clip: Clip | None, first: Frame, destination: Destination, is_wanted: bool) -> Sound | None:
    """What goes with the frames from `first` on. The caller closes it."""
    track = clip.track if clip else None
    if not is_wanted:
        if track and track.has_sound and not isinstance(destination, io.BytesIO):
            notify(f"the sound of {track.source.name} is left out; --audio copies it into a container")
        return None
    if not _is_container(destination):
        raise OptionError("sound needs a container: write an .mp4, .mov, .mkv or .ts file")
    if clip is None:
        raise OptionError("sound is copied from a file of pictures, or from the Clip that `read` gives")
    if not (track and track.has_sound):
        notify(f"{clip.input.name} has no sound to copy")
        return None
    if first.time is None:
        raise OptionError("sound cannot be copied to pictures at another frame rate")
    if not (track.source.size and isinstance(clip.source, str | os.PathLike | bytes)):
        raise OptionError("sound is copied from a named file, not from a pipe or an open file")

    from bitskip.media.containers.sound import Sound

    return Sound(clip.source, track, first.time, stream_format(destination), str(destination))


def _is_container(destination: Destination) -> bool:
    return STREAM_FORMATS.get(suffix_of(destination)) in CONTAINERS


def _held(spool: IO[bytes]) -> Iterator[bytes]:
    spool.seek(0)
    while length := spool.read(LENGTH_SIZE):
        yield spool.read(int.from_bytes(length))

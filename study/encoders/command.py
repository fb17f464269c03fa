"""Any program that encodes a file. No shell runs it."""

from __future__ import annotations

import os
import re
import resource
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from bitskip.media.writers import frame_writer
from bitskip.picture.errors import BitskipError
from bitskip.picture.frame import DEFAULT_FPS, Frame
from bitskip.studies.encoders.base import StudyEncoder
from bitskip.studies.store import digest_of_files

KEYS = ("command", "suffix")
INPUTS = {"input": "input.y4m", "yuv": "input.yuv"}
FIELDS = (*INPUTS, "output", "width", "height", "depth", "fps", "frames")  # and "qp" or "crf"
FIELD = re.compile(r"\{(\w+)\}")


class CommandEncoder(StudyEncoder):
    """The command runs in the "folder" of its options, which is the plan's."""

    def __init__(self, options: dict[str, Any], folder: Path) -> None:
        super().__init__(options, folder)
        self.stream = self.stream.with_suffix(options.get("suffix", ".264"))
        self._words: list[str] = []

    @classmethod
    def identity(cls, options: dict[str, Any]) -> object:
        """With the program, and each file that an argument names."""
        program, *arguments = shlex.split(options["command"])
        folder = Path(options["folder"])
        names = [name for word in arguments for name in (word, word.partition("=")[2])]
        paths = [folder / (shutil.which(program) or program), *(folder / name for name in names)]
        return options | {"files": digest_of_files(filter(os.path.isfile, paths))}

    def encode(self, frames: Iterator[Frame]) -> float:
        self._words = self._words or self._prepare(frames)
        self.stream.unlink(missing_ok=True)
        before = _seconds_of_children()
        try:
            done = subprocess.run(
                self._words,
                cwd=self.options["folder"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                check=False,
            )
        except OSError as error:
            raise BitskipError(f"cannot run {self._words[0]}: {error.strerror}") from None
        if done.returncode or not self.stream.exists():
            outcome = f"ended with status {done.returncode}" if done.returncode else "wrote no {output}"
            last_words = " ".join(done.stdout.decode(errors="replace").strip().splitlines()[-2:])
            raise BitskipError(f"{self._words[0]} {outcome}{': ' if last_words else ''}{last_words}")
        return _seconds_of_children() - before

    def _prepare(self, frames: Iterator[Frame]) -> list[str]:
        """Writes the input that the command asks for, and gives its words with their fields filled in."""
        command = self.options["command"]
        inputs = {key: self.stream.with_name(name) for key, name in INPUTS.items() if f"{{{key}}}" in command}
        count = 0
        with ExitStack() as stack:
            writers = [stack.enter_context(frame_writer(path)) for path in inputs.values()]
            for frame in frames:
                count += 1
                for writer in writers:
                    writer.write(frame)
        values = self.options | inputs | {"output": self.stream, "frames": count, "depth": frame.depth}
        values |= {"width": frame.width, "height": frame.height}
        values["fps"] = f"{float(frame.display.fps or DEFAULT_FPS):g}"
        return [FIELD.sub(lambda field: str(values[field[1]]), word) for word in shlex.split(command)]


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime

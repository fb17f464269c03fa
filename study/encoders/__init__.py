"""What can encode a study's clip. A variant's keys choose one."""

from collections.abc import Mapping
from typing import Any

from bitskip.studies.encoders.base import StudyEncoder
from bitskip.studies.encoders.command import CommandEncoder
from bitskip.studies.encoders.library import LibraryEncoder
from bitskip.studies.encoders.own import OwnEncoder


def kind_of(options: Mapping[str, Any]) -> type[StudyEncoder]:
    if "command" in options:
        return CommandEncoder
    return LibraryEncoder if "encoder" in options else OwnEncoder

"""Prints each input's digest: `python -m tests.fuzz.replay TARGET FILE_OR_FOLDER...`."""

import sys
from pathlib import Path

from tests.fuzz.targets import TARGETS

if __name__ == "__main__":
    for place in map(Path, sys.argv[2:]):
        for path in sorted(place.iterdir()) if place.is_dir() else [place]:
            print(path, TARGETS[sys.argv[1]](path.read_bytes()), flush=True)

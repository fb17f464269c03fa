"""Clips and vectors from the `shared` folder beside the project. Tests that need them skip without it."""

import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"
REASON = "needs the shared folder of clips and vectors beside the project"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason=REASON)


def vectors(*groups):
    """Parameters `path, md5` for each vector in the groups."""
    if not SHARED.is_dir():
        return [pytest.param(None, None, marks=needs_shared)]
    manifest = json.loads((SHARED / "vectors" / "manifest.json").read_text())
    return [
        pytest.param(SHARED / "vectors" / entry["file"], entry["md5"], id=entry["file"])
        for entry in manifest
        if entry["group"] in groups
    ]

"""Whether the decoder gives the right pictures."""

import hashlib
import json
from collections import Counter
from pathlib import Path

import bitskip
from benchmarks.bench import Bench
from bitskip.picture import cpu


def vectors(bench: Bench) -> str:
    manifest = bench.file("vectors/manifest.json")
    entries = json.loads(manifest.read_text())[: bench.frames]
    verdicts = Counter(_verdict(manifest.parent / entry["file"], entry["md5"]) for entry in entries)
    counts = ", ".join(f"{count} are {verdict}" for verdict, count in verdicts.most_common())
    return f"Of {len(entries)} streams by other codecs, each decoded with every set of kernels, {counts}."


def _verdict(stream: Path, md5: str) -> str:
    """Exact means with each instruction set, and with the plain kernels."""
    before = cpu.in_use()
    try:
        for name in cpu.available():
            cpu.use(name)
            pictures = hashlib.md5()
            for frame in bitskip.decode(stream):
                pictures.update(frame.tobytes())
            if pictures.hexdigest() != md5:
                return "wrong"
    except bitskip.UnsupportedError:
        return "refused by name"
    except bitskip.StreamError:
        return "not decoded"
    finally:
        cpu.use(before)
    return "exact"

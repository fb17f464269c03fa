"""What every section works with: the material, races between commands, and curves of rate and quality."""

import csv
import os
import statistics
import tempfile
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import bitskip
from benchmarks import commands
from benchmarks.commands import Command, Usage
from bitskip.bitstream.h264 import units
from bitskip.bitstream.nal import split_units
from bitskip.conformance.metrics import PlaneMeans, frame_psnr, frame_ssim
from bitskip.studies.compare import Record, delta
from bitskip.studies.run import Run
from bitskip.studies.session import complete, failure_summary

VIDEOS = ("akiyo_cif", "carphone_qcif", "foreman_cif", "mobile_cif")
CLIPS = (*VIDEOS, "kodak")
QPS = (28, 32, 36, 40)
RACE_SECONDS = 60  # a race is not repeated once it has taken this long

Curves = dict[str, list[Record]]  # by clip: a point for each QP


@dataclass(frozen=True)
class Bench:
    material: Path
    work: Path
    repeats: int
    frames: int | None  # of a trial

    def clip(self, name: str) -> Path:
        if name == "bunny":
            return self.excerpt("bunny_720p.mp4", 60)
        return (
            self.excerpt(f"{name}.y4m", self.frames)
            if self.frames
            else self.material / "clips" / f"{name}.y4m"
        )

    def excerpt(self, name: str, frames: int, size: str = "") -> Path:
        """A clip's first frames as Y4M, perhaps scaled to a size in 4:2:0."""
        frames = min(frames, self.frames or frames)
        path = (
            self.work / "clips" / f"{frames}{size and '-'}{size.replace(':', 'x')}" / f"{Path(name).stem}.y4m"
        )
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            scale = ["-vf", f"scale={size}:flags=lanczos,format=yuv420p"] if size else []
            flags = ["-frames:v", frames, *scale, "-vsync", "passthrough"]
            flags += ["-strict", -1, "-f", "yuv4mpegpipe"]
            commands.run(commands.ffmpeg("-i", self.material / "clips" / name, *flags, path.with_suffix("")))
            path.with_suffix("").rename(path)
        return path

    def race(self, *runners: Command) -> list[Usage]:
        """Runs the commands in turn, so that a change in the machine's speed meets all alike. Medians."""
        laps: list[list[Usage]] = []
        while len(laps) < self.repeats and sum(usage.wall for lap in laps for usage in lap) < RACE_SECONDS:
            laps.append([commands.run(command) for command in runners])
        return [
            Usage(*map(statistics.median, zip(*usages, strict=True))) for usages in zip(*laps, strict=True)
        ]

    def study(self, plan: str, clips: Iterable[str], frames: int | None = None) -> Record:
        """One run at a time, for the sake of its times."""
        results = bitskip.study(
            plan, self.work, clips=[self.clip(name) for name in clips], frames=frames, jobs=1
        )
        if results["failures"]:
            raise bitskip.BitskipError(failure_summary(results))
        (self.work / "report.html").replace(self.work / f"{Path(plan).stem}.html")
        return results

    def curves(self, clips: Iterable[str], qps: Iterable[int] = QPS, **options: Any) -> Curves:
        places = list(product(clips, qps))
        runs = [Run(self.clip(name), None, options | {"qp": qp}) for name, qp in places]
        outcomes = complete(runs, self.work / "runs")
        for outcome in outcomes:
            if "error" in outcome:
                raise bitskip.BitskipError(outcome["error"])
        return by_clip({"clip": name} | outcome for (name, _), outcome in zip(places, outcomes, strict=True))

    def x264_curves(self, clips: Iterable[str], preset: str, keyint: int) -> Curves:
        paths = {name: self.clip(name) for name in clips}

        def point(name: str, qp: int) -> Record:
            with tempfile.NamedTemporaryFile(suffix=".264") as stream:
                commands.run(commands.x264(paths[name], stream.name, preset=preset, qp=qp, keyint=keyint))
                return {"clip": name} | measure_stream(Path(stream.name), paths[name])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return by_clip(pool.map(lambda place: point(*place), product(paths, QPS)))

    def reference_curves(self, encoder: str, keyint: int) -> Curves:
        wanted = (encoder, "intra" if keyint == 1 else "ippp")
        rows = csv.DictReader((self.material / "reference" / "rd_points.csv").read_text().splitlines())
        return by_clip(
            self._reference_point(row) for row in rows if (row["encoder"], row["structure"]) == wanted
        )

    def _reference_point(self, row: Mapping[str, str]) -> Record:
        frames = int(row["frames"])
        size = int(row["slice_bytes"]) * min(self.frames or frames, frames) / frames
        return {"clip": row["clip"]} | _point(size, *(float(row[f"psnr_{plane}"]) for plane in "yuv"))


def by_clip(points: Iterable[Record]) -> Curves:
    curves: Curves = {}
    for point in points:
        curves.setdefault(point["clip"], []).append(point)
    return curves


def bd_rate(anchor: Curves, test: Curves, planes: str = "y") -> float | None:
    """The mean over the clips of `test`."""
    rates = [delta(f"bd_rate_{planes}", anchor[clip], points) for clip, points in test.items()]
    known = [rate for rate in rates if rate is not None]
    return statistics.fmean(known) if len(known) == len(rates) else None


def measure_stream(stream: Path, source: Path, ssim: bool = False) -> Record:
    psnr, ssims = PlaneMeans(), []
    for pair in zip(bitskip.read(stream), bitskip.read(source), strict=True):
        psnr.add(frame_psnr(*pair))
        ssims += [frame_ssim(*pair)[0]] if ssim else []
    found = (unit.data for unit in split_units(stream.read_bytes()))
    size = sum(len(data) for data in found if units.unit_type(data) in (units.SLICE, units.IDR_SLICE))
    return _point(size, *psnr.means().values()) | ({"ssim_y": statistics.fmean(ssims)} if ssim else {})


def _point(slice_bytes: float, y: float, u: float, v: float) -> Record:
    return {"slice_bytes": slice_bytes, "psnr_y": y, "psnr_yuv": (4 * y + u + v) / 6}

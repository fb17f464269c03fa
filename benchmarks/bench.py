"""What every section works with: the material, races between commands, and curves of rate and quality."""

import csv
import hashlib
import statistics
from collections.abc import Iterable, Mapping, Sequence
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
SCALED = ("bunny_720p.mp4", "cockatoo_720p.mp4", "cup_vga.mp4", "vtest_576p.avi")
QPS = (28, 32, 36, 40)
RACE_SECONDS = 25  # a race is not repeated once it has taken this long

Curves = dict[str, list[Record]]  # by clip: a point for each QP


@dataclass(frozen=True)
class Bench:
    material: Path | None
    work: Path
    repeats: int
    frames: int | None  # of a trial
    own_clips: Sequence[Path] = ()  # which a user names in place of the material's

    def file(self, name: str) -> Path:
        """Of the material."""
        if not self.material or not (self.material / name).exists():
            raise bitskip.BitskipError(f"it needs MATERIAL with {name}")
        return self.material / name

    def clip(self, name: str) -> Path:
        """One that the papers' tables and the reference software's points are of."""
        if name == "bunny":
            return self.excerpt(self.file("clips/bunny_720p.mp4"), 60)
        path = self.file(f"clips/{name}.y4m")
        return self.excerpt(path, self.frames) if self.frames else path

    @property
    def large_clip(self) -> Path:
        return self.own_clips[0] if self.own_clips else self.file("clips/bunny_720p.mp4")

    def sequences(self) -> dict[str, Path]:
        """What encoders are compared on."""
        if self.own_clips:
            return {str(clip): self.excerpt(clip, 120, "iw:ih") for clip in self.own_clips}
        scaled = {name: self.excerpt(self.file(f"clips/{name}"), 120, "-2:288") for name in SCALED}
        return {"carphone": self.clip("carphone_qcif")} | scaled

    def excerpt(self, clip: Path, frames: int, size: str = "") -> Path:
        """A clip's first frames as Y4M; with a size, scaled to it and in 8-bit 4:2:0."""
        frames = min(frames, self.frames or frames)
        recipe = f"{clip.resolve()} {clip.stat().st_mtime_ns} {frames} {size}"
        path = self.work / "clips" / hashlib.sha256(recipe.encode()).hexdigest()[:12] / f"{clip.stem}.y4m"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            scale = ["-vf", f"scale={size}:flags=lanczos,format=yuv420p"] if size else []
            flags = ["-frames:v", frames, *scale, "-vsync", "passthrough", "-strict", -1]
            commands.run(commands.ffmpeg("-i", clip, *flags, "-f", "yuv4mpegpipe", path.with_name("part")))
            path.with_name("part").rename(path)
        return path

    def race(self, *runners: Command) -> list[Usage]:
        """Runs the commands in turn, and takes each one's best lap: a disturbance only slows a run."""
        laps: list[list[Usage]] = []
        while len(laps) < self.repeats and sum(usage.wall for lap in laps for usage in lap) < RACE_SECONDS:
            laps.append([commands.run(command) for command in runners])
        return [Usage(*map(min, zip(*usages, strict=True))) for usages in zip(*laps, strict=True)]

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

    def reference_curves(self, encoder: str, keyint: int) -> Curves:
        wanted = (encoder, "intra" if keyint == 1 else "ippp")
        rows = csv.DictReader(self.file("reference/rd_points.csv").read_text().splitlines())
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

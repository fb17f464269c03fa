"""A study's plots. Each stands alone, with its own legend, at the width of a paper's column."""

from __future__ import annotations

import base64
import functools
import io
import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bitskip.picture.errors import notify
from bitskip.studies.compare import Record, quality_of

# Okabe and Ito's colours, which the colour-blind can tell apart. The markers come round at another pace.
COLOURS = ("#333333", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = "os^Dv"
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "bitskip",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "text.parse_math": False,  # a name may hold "$"
    "font.size": 9,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#999999",
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
}
QUALITIES = {
    "psnr-y": ("y", "PSNR of Y, dB"),
    "psnr-yuv": ("yuv", "PSNR of (4Y+U+V)/6, dB"),
    "ssim": ("ssim", "SSIM of Y, dB"),
}

Styles = dict[str, dict[str, Any]]  # by variant
Curves = dict[str, list[Record]]  # each variant's runs on one clip


@dataclass
class Plot:
    kind: str  # "time", "saving" or one of QUALITIES
    subject: str  # an anchor for "time", else a clip
    title: str
    figure: Figure
    name: str = ""  # of its files

    @functools.cached_property
    def svg(self) -> bytes:
        return self._saved("svg", {"Date": None})[0]

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()

    def pdf(self) -> bytes:
        data, lacks_letters = self._saved("pdf", {"CreationDate": None})
        if lacks_letters:
            reason = "the font of the PDF figures lacks letters of some names; the SVG figures have them"
            notify(reason)
        return data

    def _saved(self, kind: str, metadata: Record) -> tuple[bytes, bool]:
        file = io.BytesIO()
        with matplotlib.rc_context(STYLE), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self.figure.savefig(file, format=kind, metadata=metadata)
        return file.getvalue(), any("Glyph" in str(warning.message) for warning in caught)


def all_figures(results: Record) -> list[Plot]:
    styles = {
        name: {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}
        for index, name in enumerate(results["variants"])
    }
    with matplotlib.rc_context(STYLE):
        plots = [_trade_off(results, anchor, styles) for anchor in results["anchors"]]
        for clip in dict.fromkeys(run["clip"] for run in results["runs"]):
            runs = [run for run in results["runs"] if run["clip"] == clip]
            curves = {name: its for name in styles if (its := [r for r in runs if r["variant"] == name])}
            plots += [*_rate_distortion(clip, curves, styles), _saving(clip, curves, results, styles)]
    taken: set[str] = set()
    for plot in plots:
        stem = f"{plot.kind}-{re.sub(r'[^A-Za-z0-9_]+', '-', plot.subject).strip('-')[-80:]}"
        plot.name = stem if stem.lower() not in taken else f"{stem}-{len(taken)}"
        taken.add(plot.name.lower())
    return plots


def _plot(kind: str, subject: str, title: str, styles: Styles, **labels: str) -> tuple[Plot, Axes]:
    figure = Figure(figsize=(4.2, 3))
    figure.subplots_adjust(0.18, 0.15, 0.97, 0.91)
    axes = figure.subplots()
    axes.set(**labels)
    axes.set_title(_printable(title), fontsize=9)
    axes.locator_params(nbins=6)
    # Labels are set afterwards, as a legend would pass over one that starts with "_".
    keys = [Line2D([], [], **style) for style in styles.values()]
    legend = axes.legend(keys, len(keys) * ["-"], fontsize=8, framealpha=0.7, edgecolor="none")
    for text, name in zip(legend.get_texts(), styles, strict=True):
        text.set_text(_printable(name))
    return Plot(kind, subject, title, figure), axes


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


def _trade_off(results: Record, anchor: str, styles: Styles) -> Plot:
    labels = {"xlabel": "CPU time, % of the anchor's", "ylabel": "Luma BD-rate, %"}
    plot, axes = _plot("time", anchor, f"Against {anchor}", styles, **labels)
    axes.plot(100, 0, markersize=8, **styles[anchor])
    for row in results["comparisons"]:
        if row["anchor"] == anchor and None not in (row["time"], row["bd_rate_y"]):
            look: Record = {"markersize": 8} if row["clip"] is None else {"alpha": 0.35, "markeredgewidth": 0}
            axes.plot(100 + row["time"], row["bd_rate_y"], **look, **styles[row["variant"]])
            if row.get("time_is_rough"):
                axes.set_xlabel(f"{labels['xlabel']} (rough: short runs)")
    axes.margins(0.08, 0.12)
    axes.set_xlim(left=0)
    return plot


def _rate_distortion(clip: str, curves: Curves, styles: Styles) -> Iterator[Plot]:
    for kind, (quality, label) in QUALITIES.items():
        if not any(math.isfinite(quality_of(run, quality)) for runs in curves.values() for run in runs):
            continue
        shown = {name: styles[name] for name in curves}
        plot, axes = _plot(kind, clip, clip, shown, xlabel="kbit a frame", ylabel=label)
        for name, runs in curves.items():
            rates = [run["slice_bytes"] / run["frames"] / 125 for run in runs]
            axes.plot(rates, [quality_of(run, quality) for run in runs], **styles[name])
        yield plot


def _saving(clip: str, curves: Curves, results: Record, styles: Styles) -> Plot:
    """Curves one per cent apart look like one curve, so this shows the gap, where both are measured."""
    from scipy.interpolate import PchipInterpolator

    anchor = results["anchors"][0]
    lines = {name: {"color": styles[name]["color"]} for name in curves}
    labels = {"xlabel": "PSNR of Y, dB", "ylabel": "Rate at equal PSNR, %"}
    plot, axes = _plot("saving", clip, f"{clip}, against {anchor}", lines, **labels)
    for name, runs in curves.items():
        pair = [
            dict(sorted((run["psnr_y"], np.log(run["slice_bytes"])) for run in side))
            for side in (curves.get(anchor, []), runs)
        ]
        if min(map(len, pair)) > 1 and (low := max(map(min, pair))) < (high := min(map(max, pair))):
            psnr = np.linspace(low, high, 50)
            theirs, ours = (PchipInterpolator(list(curve), list(curve.values()))(psnr) for curve in pair)
            axes.plot(psnr, 100 * np.expm1(ours - theirs), **lines[name])
    return plot

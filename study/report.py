"""A study's results as one page that needs no other file.

Names stay out of the plots, whose legend is HTML: Matplotlib would read "$" as mathematics, and lacks most
scripts.
"""

from __future__ import annotations

import base64
import io
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bitskip.studies import tables
from bitskip.studies.compare import Record

# Okabe and Ito's colours, which the colour-blind can tell apart. The markers come round at another pace.
COLOURS = ("#333333", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼"}
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "bitskip",
    "font.size": 9,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#999999",
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
}

Styles = dict[str, dict[str, Any]]  # by variant


def render(results: Record) -> str:
    styles = {
        name: {"color": COLOURS[index % len(COLOURS)], "marker": list(MARKERS)[index % len(MARKERS)]}
        for index, name in enumerate(results["variants"])
    }
    with matplotlib.rc_context(STYLE):
        trade_offs = {anchor: _trade_off(results, anchor, styles) for anchor in results["anchors"]}
        curves = {clip: _curves(results, clip, styles) for clip in {r["clip"]: 0 for r in results["runs"]}}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        results=results,
        tables=tables,
        legend=[(name, style["color"], MARKERS[style["marker"]]) for name, style in styles.items()],
        trade_offs=trade_offs,
        curves=curves,
        processors=sorted({run["processor"] for run in results["runs"]}),
    )


def _trade_off(results: Record, anchor: str, styles: Styles) -> str:
    figure = Figure(figsize=(7, 2.8))
    figure.subplots_adjust(0.1, 0.17, 0.98, 0.96)
    axes = figure.subplots()
    axes.plot(100, 0, markersize=9, **styles[anchor])
    for row in results["comparisons"]:
        if row["anchor"] == anchor and None not in (row["time"], row["bd_rate_y"]):
            look: Record = {"markersize": 9} if row["clip"] is None else {"alpha": 0.35, "markeredgewidth": 0}
            axes.plot(100 + row["time"], row["bd_rate_y"], **look, **styles[row["variant"]])
    axes.set(xlabel="CPU time, % of the anchor's", ylabel="Luma BD-rate, %")
    axes.margins(0.08, 0.12)
    axes.set_xlim(left=0)
    return _as_address(figure)


def _curves(results: Record, clip: str, styles: Styles) -> str:
    figure = Figure(figsize=(10.5, 2.9))
    figure.subplots_adjust(0.06, 0.16, 0.99, 0.96, wspace=0.28)
    luma, weighted, difference = figure.subplots(1, 3)
    runs = {
        name: [r for r in results["runs"] if (r["clip"], r["variant"]) == (clip, name)] for name in styles
    }
    for name, style in styles.items():
        rates = [run["slice_bytes"] / run["frames"] / 125 for run in runs[name]]
        luma.plot(rates, [run["psnr_y"] for run in runs[name]], **style)
        weighted.plot(rates, [run["psnr_yuv"] for run in runs[name]], **style)
        _plot_difference(difference, runs[results["anchors"][0]], runs[name], style)
    luma.set(xlabel="kbit a frame", ylabel="PSNR of Y, dB")
    weighted.set(xlabel="kbit a frame", ylabel="PSNR of (4Y+U+V)/6, dB")
    difference.set(xlabel="PSNR of Y, dB", ylabel="Rate against the anchor's, %")
    return _as_address(figure)


def _plot_difference(axes: Axes, anchor: list[Record], variant: list[Record], style: Record) -> None:
    """Curves one per cent apart look like one curve, so this shows the gap, where both are measured."""
    from scipy.interpolate import PchipInterpolator

    curves = [
        dict(sorted((r["psnr_y"], np.log(r["slice_bytes"])) for r in runs)) for runs in (anchor, variant)
    ]
    if min(map(len, curves)) > 1 and (low := max(map(min, curves))) < (high := min(map(max, curves))):
        psnr = np.linspace(low, high, 50)
        theirs, ours = (PchipInterpolator(list(curve), list(curve.values()))(psnr) for curve in curves)
        axes.plot(psnr, 100 * np.expm1(ours - theirs), color=style["color"])


def _as_address(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()

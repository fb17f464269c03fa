"""Writes a study's results as JSON, CSV, Markdown, LaTeX, figures and a page."""

from __future__ import annotations

import csv
import io
import json
from pathlib import Path

from bitskip.media.output import output_file, write_errors
from bitskip.studies.compare import Record, value_of
from bitskip.studies.report.markup import LATEX_PREAMBLE, as_latex, as_markdown
from bitskip.studies.report.tables import main_tables

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_results(results: Record, folder: Path) -> None:
    from bitskip.studies.report.figures import all_figures
    from bitskip.studies.report.page import render

    version = {"version": results["version"]}
    runs = [version | _without(run, "counters") | run["counters"] for run in results["runs"]]
    comparisons = [
        version
        | _without(row, "counters", "anchor_counters", "left_out")
        | {f"change:{name}": value_of(f"change:{name}", row) for name in row["anchor_counters"]}
        for row in results["comparisons"]
    ]
    with write_errors(folder):
        (folder / "figures").mkdir(parents=True, exist_ok=True)
    _write(folder / "results.json", json.dumps(results, indent=1, allow_nan=False) + "\n")
    _write(folder / "runs.csv", _as_csv(runs))
    _write(folder / "comparisons.csv", _as_csv(comparisons))
    _write(folder / "tables.md", "\n".join(map(as_markdown, main_tables(results))))
    narrow = main_tables(results, with_counters=False)  # to fit a page
    _write(folder / "tables.tex", "\n".join([LATEX_PREAMBLE, *map(as_latex, narrow)]))
    figures = all_figures(results)
    for figure in figures:
        _write(folder / "figures" / f"{figure.name}.svg", figure.svg)
        _write(folder / "figures" / f"{figure.name}.pdf", figure.pdf())
    _write(folder / "report.html", render(results, figures))


def _without(record: Record, *keys: str) -> Record:
    return {key: value for key, value in record.items() if key not in keys}


def _as_csv(rows: list[Record]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list({key: None for row in rows for key in row}))
    writer.writeheader()
    writer.writerows({key: _as_text(value) for key, value in row.items()} for row in rows)
    return text.getvalue()


def _as_text(value: object) -> object:
    """A spreadsheet would run a name that looks like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS) else value


def _write(path: Path, content: str | bytes) -> None:
    with output_file(path) as file:
        file.write(content if isinstance(content, bytes) else content.encode(errors="replace"))

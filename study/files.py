"""Writes a study's results as JSON, CSV and a page."""

from __future__ import annotations

import csv
import io
import json
from pathlib import Path

from bitskip.media.output import output_file
from bitskip.studies.compare import Record, value_of

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_results(results: Record, folder: Path) -> None:
    from bitskip.studies.report import render

    version = {"version": results["version"]}
    runs = [version | _without(run, "counters") | run["counters"] for run in results["runs"]]
    comparisons = [
        version
        | _without(row, "counters", "anchor_counters")
        | {f"change:{name}": value_of(f"change:{name}", row) for name in row["anchor_counters"]}
        for row in results["comparisons"]
    ]
    _write(folder / "results.json", json.dumps(results, indent=1, allow_nan=False) + "\n")
    _write(folder / "runs.csv", _as_csv(runs))
    _write(folder / "comparisons.csv", _as_csv(comparisons))
    _write(folder / "report.html", render(results))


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


def _write(path: Path, text: str) -> None:
    with output_file(path) as file:
        file.write(text.encode(errors="replace"))

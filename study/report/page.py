"""A study's results as one page that needs no other file, or as a part of a notebook."""

from __future__ import annotations

from pathlib import Path

import jinja2

from bitskip.studies.compare import Record
from bitskip.studies.report import tables
from bitskip.studies.report.figures import Plot, all_figures


def render(results: Record, figures: list[Plot], template: str = "report.html") -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    processors = sorted({run["processor"] for run in results["runs"]})
    return environment.get_template(template).render(
        results=results, tables=tables, figures=figures, processors=processors
    )


def render_fragment(results: Record) -> str:
    return render(results, all_figures(results), "fragment.html")

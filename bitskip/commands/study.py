"""`bitskip study`."""

import logging
from pathlib import Path
from typing import Annotated, Any

from bitskip.commands import terminal
from bitskip.commands.flags import argument, switch, valued
from bitskip.picture.errors import BitskipError

PLAN_HELP = "A TOML file, a results.json, or one of abs, abs-skipped, edge, variation, motion, modern, hevc."


def study(
    plan: Annotated[str, argument("PLAN", PLAN_HELP)],
    output: Annotated[Path, valued("DIR", "For the report and the runs.", "-o", "--output")],
    clips: Annotated[list[str] | None, argument("[CLIP]...", "Clips, in place of the plan's.")] = None,
    frames: Annotated[int | None, valued("N", "Use only the first N frames of each clip.", least=1)] = None,
    jobs: Annotated[int | None, valued("N", "Runs at once. Default: all cores.", least=0)] = None,
    scheduler: Annotated[str | None, valued("ADDRESS", "Run on this Dask cluster.")] = None,
    fresh: Annotated[bool, switch("Repeat the runs that DIR keeps.")] = False,
    json: Annotated[bool, switch("Print the results as JSON.")] = False,
) -> None:
    """Compare ways of encoding, over clips and QPs."""
    from bitskip.studies.session import failure_summary, run_study

    if scheduler:
        logging.disable(logging.ERROR)  # Dask would add a traceback to our one line
    results = run_study(
        plan, output, clips or (), frames, terminal.progress, jobs=jobs, scheduler=scheduler, fresh=fresh
    )
    if json:
        terminal.print_json(results)
    else:
        _print_tables(results)
        print(f"Report: {terminal.printable(str(output / 'report.html'))}")
    if results["failures"]:
        raise BitskipError(failure_summary(results))


def _print_tables(results: dict[str, Any]) -> None:
    from bitskip.commands.tables import print_table
    from bitskip.studies.report import tables

    for table in [*tables.main_tables(results), tables.failures(results)]:
        if table.rows:
            print_table(table.title, table.headings, table.rows, table.name_columns, table.totals)
            print(
                *(f"{terminal.printable(note)}\n" for note in table.notes),
                sep="",
                end="\n" * bool(table.notes),
            )

"""A paper's figures in a plan, and what the runs give for each."""

from __future__ import annotations

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from bitskip.picture.errors import OptionError
from bitskip.studies.compare import Record, compare, is_measure, value_of
from bitskip.studies.keys import distinct, known_keys, one_of, typed
from bitskip.studies.variants import Sweep

TEXT_KEYS = ("variant", "anchor", "measure", "reported")


def read_paper(table: Any, anchors: Mapping[str, list[str]], sweeps: Mapping[str, Sweep]) -> Record:
    """`anchors` has those of each variant."""
    known_keys("paper.", typed("paper", table, Mapping), ("source", "note", "figures"))
    entries = enumerate(typed("paper.figures", table.get("figures", []), list))
    texts = {name: typed(f"paper.{name}", table.get(name, ""), str) for name in ("source", "note")}
    return {
        **texts,
        "figures": [_figure(f"paper.figures[{i}]", entry, anchors, sweeps) for i, entry in entries],
    }


def _figure(key: str, entry: Any, anchors: Mapping[str, list[str]], sweeps: Mapping[str, Sweep]) -> Record:
    known_keys(f"{key}.", typed(key, entry, Mapping), (*TEXT_KEYS, "qps"))
    variant = typed(f"{key}.variant", entry.get("variant"), str)
    one_of(f"{key}.variant", variant, [name for name in anchors if anchors[name]])
    given = {"anchor": anchors[variant][0], **entry}
    figure = {name: typed(f"{key}.{name}", given.get(name), str) for name in TEXT_KEYS}
    one_of(f"{key}.anchor", figure["anchor"], anchors[variant])
    if not is_measure(figure["measure"]):
        raise OptionError(f"{key}.measure: there is no measure {figure['measure']!r}")
    if "qps" in entry:
        figure["qps"] = _ranges(f"{key}.qps", entry["qps"])
        for name in _variants_of(figure):
            known = sweeps[name].values if sweeps[name].option == "qp" else []
            for qp in (qp for qps in figure["qps"] for qp in qps if qp not in known):
                raise OptionError(f"{key}.qps: {name} does not run at QP {qp}")
    return figure


def _ranges(key: str, qps: Any) -> list[list[int]]:
    """A list of QPs, or a list of such lists."""
    is_nested = typed(key, qps, list) and all(isinstance(part, list | tuple | range) for part in qps)
    return [sorted(distinct(key, part, int)) for part in (qps if is_nested else [qps])]


def _variants_of(figure: Record) -> list[str]:
    return [figure["variant"], *([] if figure["measure"].startswith("share:") else [figure["anchor"]])]


def measured(figure: Record, results: Record) -> float | None:
    """Over all clips. With several ranges of QPs, the mean of what each gives."""
    pair = figure["anchor"], figure["variant"]
    if "qps" not in figure:
        return _overall(
            figure, [row for row in results["comparisons"] if (row["anchor"], row["variant"]) == pair]
        )
    values, names = [], _variants_of(figure)
    for qps in figure["qps"]:
        runs = [run for run in results["runs"] if run.get("qp") in qps and run["variant"] in names]
        values.append(_overall(figure, compare(runs, *pair, qps if pair[0] in names else [], qps)))
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if len(known) == len(values) else None


def _overall(figure: Record, comparisons: Sequence[Record]) -> float | None:
    return value_of(figure["measure"], comparisons[-1]) if comparisons else None

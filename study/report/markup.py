"""A table as Markdown and as LaTeX. Names stay text, whatever they hold."""

from __future__ import annotations

import re

from bitskip.studies.report.tables import Table

LATEX_PREAMBLE = "% Needs \\usepackage{booktabs}.\n"
LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # or one would continue the \\ before it
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"$\sim$",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def as_markdown(table: Table) -> str:
    def row(cells: list[str], is_bold: bool = False) -> str:
        return "| " + " | ".join(f"**{text}**" if is_bold else text for text in map(_markdown, cells)) + " |"

    rule = "|" + table.name_columns * "---|" + (len(table.headings) - table.name_columns) * "--:|"
    rows = (row(cells, index in table.totals) for index, cells in enumerate(table.rows))
    notes = (f"\n{_markdown(note)}" for note in table.notes)
    return "\n".join([f"### {_markdown(table.title)}\n", row(table.headings), rule, *rows, *notes, ""])


def as_latex(table: Table) -> str:
    def row(cells: list[str]) -> str:
        names, figures = cells[: table.name_columns], cells[table.name_columns :]
        with_minus = (re.sub(r"-(?=\d)", "$-$", _latex(figure)) for figure in figures)
        return " & ".join([*map(_latex, names), *with_minus]) + r" \\"

    columns = table.name_columns * "l" + (len(table.headings) - table.name_columns) * "r"
    lines = [r"\toprule", row(table.headings), r"\midrule"]
    for index, cells in enumerate(table.rows):
        lines += [r"\midrule"] * (index - 1 in table.totals) + [row(cells)]
    return "\n".join(
        [
            r"\begin{table*}",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{_latex(' '.join([table.title + '.', *table.notes]))}}}",
            rf"\begin{{tabular}}{{{columns}}}",
            *lines,
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table*}",
            "",
        ]
    )


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]~$&])", r"\\\1", " ".join(text.split()))


def _latex(text: str) -> str:
    return " ".join(text.split()).translate(LATEX_ESCAPES)

"""Tables on standard output."""

from collections.abc import Container, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bitskip.commands.terminal import printable


def print_table(
    title: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    name_columns: int,
    totals: Container[int] = (),
) -> None:
    """Columns after the names hold figures. `totals` are the rows that sum up those above them."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(Text(printable(heading)), justify="left" if index < name_columns else "right")
    for index, row in enumerate(rows):
        cells = (Text(printable(cell)) for cell in row)
        table.add_row(*cells, style="bold" if index in totals else None)
    console = Console(width=10_000)  # Rich would cut figures short to fit a narrow terminal
    console.print(Text(printable(title), style="bold"))
    console.print(table)
    console.print()

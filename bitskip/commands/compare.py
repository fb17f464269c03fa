"""`bitskip compare`."""

from contextlib import ExitStack, closing
from typing import Annotated

from bitskip.commands import terminal
from bitskip.commands.flags import (
    FrameCount,
    ToolFlag,
    Track,
    argument,
    check_span,
    loaded_tool,
    parsed_size,
    switch,
    valued,
)
from bitskip.conformance.words import counted
from bitskip.inspection.comparison import printing
from bitskip.inspection.comparison.page import ComparisonPage
from bitskip.inspection.comparison.pictures import PictureComparison, Row
from bitskip.inspection.comparison.sides import Side
from bitskip.inspection.comparison.syntax import SyntaxComparison
from bitskip.media.output import is_standard_output, output_file, refuse_overwrite
from bitskip.picture.errors import OptionError, StreamError, VerificationError
from bitskip.picture.frame import Frame

SIDE_HELP = "A stream or any pictures, or -."


def compare(
    a: Annotated[str, argument("A", SIDE_HELP)],
    b: Annotated[str, argument("B", SIDE_HELP)],
    json: Annotated[bool, switch("Print JSON.")] = False,
    html: Annotated[str | None, valued("FILE", "Write the viewer, with both and their difference.")] = None,
    frames: FrameCount = None,
    size: Annotated[str | None, valued("WxH", "Of raw YUV. Default: by its name, or the other's.")] = None,
    depth: Annotated[int | None, valued("8|10", "Of raw YUV. Default: by its name, or the other's.")] = None,
    conceal: Annotated[bool, switch("Go on after damage.")] = False,
    track: Track = None,
    tool: ToolFlag = None,
) -> None:
    """Find where two streams or clips part. The status is 0 only if their pictures are equal."""
    check_span(0, frames)
    if a == b == "-":
        raise OptionError("only one of A and B can be standard input")
    if is_standard_output(html):
        raise OptionError("the result needs standard output; write the page to a file")
    refuse_overwrite([a, b], [html])
    with ExitStack() as stack:
        sides = [
            stack.enter_context(
                closing(Side(label, terminal.source(name), track, conceal, loaded_tool(tool)))
            )
            for label, name in (("A", a), ("B", b))
        ]
        if (size or depth) and not any(side.is_raw for side in sides):
            raise OptionError("--size and --depth describe raw YUV, and neither file is named .yuv")
        page = None if html is None else ComparisonPage(stack.enter_context(output_file(html)), sides)
        pictures, syntax = _compared(sides, parsed_size(size), depth, frames, page)
        if not pictures.rows:  # so there is no page, though the syntax may tell why
            if any(isinstance(side.error, StreamError) for side in sides):
                _print(pictures, syntax, json)
            raise VerificationError(pictures.objection)
        if page:
            page.finish(pictures, list(printing.verdict_lines(pictures, syntax)))
    _print(pictures, syntax, json)
    if pictures.objection:
        raise VerificationError(pictures.objection)


def _print(pictures: PictureComparison, syntax: SyntaxComparison | None, as_json: bool) -> None:
    for side in pictures.sides:
        if side.concealed_frames:
            terminal.note(f"{side.name}: damage was concealed in {counted(side.concealed_frames, 'frame')}")
    if as_json:
        terminal.print_json(printing.as_record(pictures, syntax))
        return
    titles = [f"{side.label}: {side.name}, {side.format}" for side in pictures.sides]
    for line in [*titles, "", *printing.table_lines(pictures), "", *printing.verdict_lines(pictures, syntax)]:
        print(terminal.printable(line))


def _compared(
    sides: list[Side],
    size: tuple[int, int] | None,
    depth: int | None,
    most: int | None,
    page: ComparisonPage | None,
) -> tuple[PictureComparison, SyntaxComparison | None]:
    a, b = sides
    pictures = PictureComparison(a, b)
    syntax = SyntaxComparison(a.survey, b.survey) if a.stream and b.stream else None
    first, second = sorted(sides, key=lambda side: side.is_raw)
    first.open(size, depth, None)
    second.open(size, depth, first.first)
    if syntax and not syntax.applies:
        syntax.stop()
        syntax = None

    def on_pair(row: Row, *frames: Frame) -> None:
        if page:
            page.add(row, *frames)
        advance()

    def on_end() -> None:
        if syntax:
            syntax.stop(lacks_units=not (a.error or b.error))
        if page:
            page.stop()

    with terminal.progress("Comparing", most) as advance:
        pictures.run(most, on_pair, on_end)
    if a.survey.reached_end and b.survey.reached_end:
        on_end()
    return pictures, syntax

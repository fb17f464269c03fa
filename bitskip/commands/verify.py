"""`bitskip verify`."""

from dataclasses import asdict
from typing import Annotated

from bitskip.commands import terminal
from bitskip.commands.flags import (
    STREAM_HELP,
    ToolFlag,
    Track,
    argument,
    loaded_tool,
    switch,
    valued,
)
from bitskip.conformance.report import Verification
from bitskip.conformance.verify import verify_stream
from bitskip.conformance.words import by_plane, counted
from bitskip.media.formats import TITLES
from bitskip.media.stream import Stream
from bitskip.picture.errors import OptionError, VerificationError


def verify(
    stream: Annotated[str, argument("STREAM", STREAM_HELP)],
    source: Annotated[
        str | None, valued("FILE", "The pictures that were encoded, for PSNR and SSIM.")
    ] = None,
    strict: Annotated[bool, switch("Let warnings fail too.")] = False,
    threads: Annotated[int, valued("N", "0: all cores.")] = 0,
    track: Track = None,
    tool: ToolFlag = None,
    json: Annotated[bool, switch("Print the result as JSON.")] = False,
) -> None:
    """Check a stream's syntax, limits, checksums and pictures."""
    if stream == source == "-":
        raise OptionError("STREAM and --source cannot both be standard input")
    with (
        Stream(terminal.source(stream), track) as opened,
        terminal.stream_progress("Verifying", opened) as advance,
    ):
        result = verify_stream(
            opened,
            None if source is None else terminal.source(source),
            strict,
            threads,
            advance,
            loaded_tool(tool),
        )
    if json:
        terminal.print_json({"ok": result.ok} | asdict(result))
    elif result.codec:
        _print_report(result)
    if not result.ok:
        raise VerificationError(
            str(next(check.findings[0] for check in result.checks.values() if check.findings))
        )


def _print_report(result: Verification) -> None:
    print(f"{TITLES[str(result.codec)]}, {counted(result.frames, 'frame')}")
    for name, check in result.checks.items():
        print(f"{name:<10} {check.status:<8} {check.detail}")
        for finding in check.findings:
            print(f"  {terminal.printable(str(finding))}")
        for warning in check.warnings:
            print(f"  warning: {warning}")
    if result.frames:
        print(f"MD5 {result.md5}")
    if result.psnr and result.ssim:
        print(f"PSNR {by_plane(result.psnr, '.2f')} dB\nSSIM {by_plane(result.ssim, '.4f')}")

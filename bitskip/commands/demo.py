"""`bitskip demo`."""

from pathlib import Path
from typing import Annotated, Any

import bitskip
from bitskip.commands import terminal
from bitskip.commands.flags import valued
from bitskip.media.drawing import draw_clip

WIDTH, HEIGHT, FRAMES, QP = 352, 288, 10, 32
# The file's name, its title and its options. The first is what the others are measured against.
VARIANTS: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("intra.264", "H.264 intra", {"keyint": 1}),
    ("intra.abs", "H.264 intra with ABS format 1", {"keyint": 1, "abs": True}),
    ("intra-2.abs", "H.264 intra with ABS format 2", {"keyint": 1, "abs_format": 2}),
    ("intra.265", "HEVC intra", {"codec": "hevc"}),
    ("inter.264", "H.264 with P pictures", {}),
)


def demo(
    output: Annotated[
        Path | None, valued("DIR", "Keep the clip and its streams here.", "-o", "--output")
    ] = None,
) -> None:
    """Draw a clip, encode it with and without ABS, and verify it."""
    results = []
    with terminal.progress("Encoding and verifying", len(VARIANTS)) as advance:
        clip = list(draw_clip(WIDTH, HEIGHT, FRAMES))
        for name, title, options in VARIANTS:
            stream = bitskip.encode(clip, qp=QP, **options)
            results.append((name, title, stream, bitskip.verify(stream, clip, strict=True)))
            advance()
    print(f"Drew {FRAMES} frames of {WIDTH}x{HEIGHT} and encoded them at QP {QP}.")
    _print_table(results)
    if failed := [title for _, title, _, result in results if not result]:
        raise bitskip.VerificationError(f"{' and '.join(failed)} did not verify")
    print("Every stream is legal, and FFmpeg decodes the same pictures (ABS after `convert`).")
    if output:
        output.mkdir(parents=True, exist_ok=True)
        bitskip.write(output / "demo.y4m", clip)
        for name, _, stream, _ in results:
            bitskip.write(output / f"demo-{name}", stream)


def _print_table(results: list[tuple[str, str, bytes, bitskip.Verification]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    numbers = (Column(title, justify="right") for title in ("Bytes", "Change", "PSNR Y", "SSIM Y"))
    table = Table("Stream", *numbers, "Verified", box=box.SIMPLE_HEAD)
    anchor = len(results[0][2])
    for row, (_, title, stream, result) in enumerate(results):
        table.add_row(
            title,
            f"{len(stream):,}",
            f"{len(stream) / anchor - 1:+.1%}" if row else "",
            f"{result.psnr['y']:.2f} dB" if result.psnr else "",
            f"{result.ssim['y']:.4f}" if result.ssim else "",
            "yes" if result else "NO",
        )
    Console().print(table)

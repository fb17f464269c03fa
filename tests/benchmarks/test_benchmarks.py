import shutil
import sys

import pytest

import bitskip
from benchmarks import commands, figures, fit_thresholds
from benchmarks.__main__ import SECTIONS, main, page_of
from benchmarks.bench import CLIPS, Bench, bd_rate
from benchmarks.fit_thresholds import Trial, best
from bitskip.media.drawing import draw_clip
from tests.support.shared import SHARED, needs_shared


@pytest.mark.parametrize("name", ["machine", *SECTIONS])
def test_a_section_replaces_only_its_own_part_of_its_page(name):
    page = page_of(name).read_text("utf-8")
    once = figures.replace_section(page, name, "first\\1\nof two lines")
    assert (
        figures.replace_section(once, name, "second")
        == once.replace("first\\1\nof two lines", "second")
        != once
    )
    assert [once.count(mark) for mark in ("<!--", "\n\n")] == [page.count(mark) for mark in ("<!--", "\n\n")]


@pytest.mark.skipif(
    not all(map(shutil.which, ("ffmpeg", "x264", "x265"))), reason="needs the peers' programs"
)
def test_sections_run_on_a_users_clip_or_say_what_they_lack(tmp_path, capsys):
    bitskip.write(tmp_path / "mine.y4m", draw_clip(64, 48, 3))
    words = ["threads", "abs", "--clips", tmp_path / "mine.y4m", "--repeats", 1, "--work", tmp_path]
    assert main(list(map(str, words))) == 1
    printed = capsys.readouterr()
    assert "of mine, two threads gain" in printed.out
    assert "abs failed: it needs MATERIAL" in printed.err


def test_peak_memory_is_the_commands_own():
    ballast = b"x" * 200_000_000
    small, large = (commands.run([sys.executable, "-S", "-c", f"b'x' * {size}"]) for size in (1, 10**8))
    assert small.megabytes < 50 < 100 < large.megabytes < len(ballast) / 1e6
    with pytest.raises(bitskip.BitskipError, match="failed: why"):
        commands.run([sys.executable, "-S", "-c", "raise SystemExit('why')"])


@needs_shared
def test_bd_rates_of_the_reference_points_are_the_published_ones(tmp_path):
    bench = Bench(SHARED, tmp_path, repeats=1, frames=None)
    jm, x264 = (bench.reference_curves(name, keyint=1) for name in ("jm19", "x264-placebo"))
    assert sorted(x264) == sorted(CLIPS)
    assert [bd_rate(jm, x264, planes) for planes in ("y", "yuv")] == pytest.approx([0.94, -3.19], abs=0.006)


def test_the_price_decides_between_rd_cost_and_work():
    trials = {0: Trial(1.0, 1.0), 10: Trial(1.005, 0.5), 20: Trial(1.02, 0.1), 30: Trial(1.02, 0.1)}
    assert [best(trials, price) for price in (0, 0.02, 0.1)] == [0, 10, 20]


def test_a_higher_price_fits_thresholds_that_save_more():
    frames = list(draw_clip(64, 48, 1))
    cheap, dear = (
        [int(cell.split()[0]) for cell in fit_thresholds.fit(frames, 28, price)[1:]] for price in (0, 1000)
    )
    assert all(low < high for low, high in zip(cheap, dear, strict=True))

import csv

import pytest

from bitskip.studies.compare import compare, delta, value_of
from tests.support.shared import SHARED, needs_shared

QPS = [28, 32, 36, 40]


def curve(clip="a", variant="anchor", rate=1.0, gain=0.0, seconds=1.0, sads=100):
    """Each 3 dB doubles the rate."""
    return [
        {
            "clip": clip,
            "variant": variant,
            "slice_bytes": rate * 1000 * 2**step,
            "psnr_y": 30 + 3 * step + gain,
            "psnr_yuv": 33 + 3 * step,
            "cpu_seconds": seconds,
            "counters": {"sads": sads, "kept": 5},
        }
        for step in range(4)
    ]


def test_deltas_of_curves_worked_out_by_hand():
    assert delta("bd_rate_y", curve(), curve(rate=0.9)) == pytest.approx(-10)
    assert delta("bd_psnr_y", curve(), curve(rate=0.5)) == pytest.approx(3)
    assert delta("bd_rate_y", curve(), curve(gain=3)) == pytest.approx(-50)
    assert delta("bd_rate_yuv", curve(), curve(gain=3)) == pytest.approx(0)


def test_curves_that_cannot_be_compared_have_no_delta():
    assert delta("bd_rate_y", curve(), curve(gain=20)) is None
    assert delta("bd_rate_y", curve(), [run | {"psnr_y": 100} for run in curve()]) is None
    assert delta("bd_psnr_y", curve(), [run | {"slice_bytes": 9} for run in curve()]) is None


def test_deltas_are_averaged_and_effort_is_summed_over_whole_clips():
    runs = curve("a") + curve("a", "new", rate=0.9, seconds=0.5, sads=10)
    runs += curve("b", seconds=3) + curve("b", "new", rate=0.7, seconds=0.5, sads=30)
    runs += curve("c") + curve("c", "new", rate=5)[:3]
    *each, overall = compare(runs, "anchor", "new", QPS)
    assert [row["clip"] for row in each] == ["a", "b"]
    assert (overall["clip"], overall["clips"]) == (None, 2)
    measures = ("bd_rate_y", "time", "change:sads", "fewer:sads", "share:kept/sads", "change:other")
    assert [value_of(measure, overall) for measure in measures] == pytest.approx([-20, -75, -80, 5, 25, None])


def test_a_clip_without_a_delta_is_left_out_of_the_mean_and_named():
    runs = curve("a") + curve("a", "new", rate=0.9) + curve("b") + curve("b", "new", gain=20)
    overall = compare(runs, "anchor", "new", QPS)[-1]
    assert (overall["bd_rate_y"], overall["bd_rate_yuv"]) == pytest.approx((-10, -5))
    assert (overall["left_out"], overall["bd_rate_ssim"]) == ({"bd_rate_y": ["b"]}, None)


def test_ssim_is_compared_in_db():
    def with_ssim(runs):
        return [run | {"ssim_y": 1 - 10 ** (2 - run["psnr_y"] / 10)} for run in runs]

    assert delta("bd_rate_ssim", with_ssim(curve()), with_ssim(curve(gain=3))) == pytest.approx(-50)


@pytest.mark.parametrize(
    ("seconds", "timings", "is_rough"), [(1, 1, False), (0.05, 4, False), (0.01, 5, True)]
)
def test_times_that_are_too_short_are_marked(seconds, timings, is_rough):
    runs = curve() + [run | {"timings": timings} for run in curve(variant="new", seconds=seconds)]
    assert compare(runs, "anchor", "new", QPS)[-1]["time_is_rough"] == is_rough


@needs_shared
@pytest.mark.parametrize(("clip", "published"), [("foreman_cif", -4.77), ("mobile_cif", -1.00)])
def test_reproduces_the_bd_rate_of_the_reference_points(clip, published):
    rows = list(csv.DictReader((SHARED / "reference" / "rd_points.csv").read_text().splitlines()))
    anchor, variant = (
        [
            {key: float(row[key]) for key in ("slice_bytes", "psnr_y")}
            for row in rows
            if (row["clip"], row["encoder"], row["structure"]) == (clip, encoder, "intra")
        ]
        for encoder in ("jm19", "jm19-abs")
    )
    assert delta("bd_rate_y", anchor, variant) == pytest.approx(published, abs=0.006)

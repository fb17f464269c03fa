"""A paper's figures, on runs whose answers are known."""

import pytest

from benchmarks.papers import Column, table
from bitskip.studies.plan import load_plan
from bitskip.studies.report import tables
from bitskip.studies.results import results_of

QPS = [20, 24, 28, 32, 36, 40, 44]
FIGURES = [
    ({"measure": "bd_rate_y", "qps": [20, 24, 28]}, 10),
    ({"measure": "bd_rate_y", "qps": [[20, 24, 28], [36, 40, 44]]}, (10 + 30) / 2),
    ({"measure": "delta_bits"}, (3 * 10 + 4 * 30) / 7),
    ({"measure": "delta_bits", "qps": [28]}, 10),
    ({"measure": "delta_psnr_y"}, 0),
    ({"measure": "delta_psnr_yuv", "qps": [32]}, -0.2),
    ({"measure": "time", "qps": [40]}, -60),
    ({"measure": "share:part/whole", "qps": [22], "variant": "wide"}, 22),
    ({"measure": "delta_bits", "variant": "wide"}, None),
]


def outcome(variant, qp):
    """`test` takes 10% more bits up to QP 28 and 30% above, for the same luma and 0.6 dB less chroma."""
    is_test = variant == "test"
    size = 2 ** (20 - qp / 6) * (1 + is_test * (0.1 if qp <= 28 else 0.3))
    return {
        "slice_bytes": size,
        "frame_psnr": [[60 - qp / 2, *[60 - qp / 2 - 0.6 * is_test] * 2]],
        "cpu_seconds": qp if is_test else 100,
        "counters": {"part": qp, "whole": 100},
    }


@pytest.fixture
def results(tmp_path):
    (clip := tmp_path / "a.y4m").touch()
    variants = {
        "plain": {"against": []},
        "test": {"against": "plain"},
        "other": {},
        "wide": {"sweep": {"qp": [22, 37]}},
    }
    figures = [{"variant": "test", "reported": f"#{i}", **figure} for i, (figure, _) in enumerate(FIGURES)]
    plan = load_plan(
        {"qps": QPS, "anchor": ["plain", "other"], "variants": variants, "paper": {"figures": figures}},
        [clip],
    )
    return results_of(plan, [outcome(variant, step["qp"]) for _, variant, step in plan.places])


def test_figures_keep_to_their_qps(results):
    assert [figure["measured"] for figure in results["paper"]["figures"]] == pytest.approx(
        [value for _, value in FIGURES]
    )
    assert tables.paper(results).rows[1] == [
        "test",
        "plain",
        "BD-rate Y, QP 20-28 and 36-44",
        "#1",
        "+20.00%",
    ]


def test_a_variant_is_compared_with_its_own_anchors(results):
    pairs = [(row["variant"], row["anchor"]) for row in results["comparisons"] if row["clip"] is None]
    assert pairs == [("test", "plain"), ("other", "plain"), ("wide", "plain"), ("wide", "other")]


def test_the_benchmarks_set_a_papers_figure_beside_the_same_measure_only(results):
    columns = [Column("delta_bits", [[28]]), Column("delta_bits", [[32]]), Column("delta_bits")]
    row = table(columns, results).splitlines()[2]
    assert row == "| `test` | `plain` | +10.00% [#3] | +30.00% | +21.43% [#2] |"

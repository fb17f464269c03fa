"""The decisions in examples/ do what they say, and their plans give figures."""

from pathlib import Path

import numpy as np
import pytest

import bitskip
from benchmarks.papers import IDEAS
from bitskip.encoder.functions import load_functions
from bitskip.media.drawing import draw_clip
from bitskip.studies.plan import load_plan
from bitskip.studies.results import results_of
from bitskip.studies.run import Run, measure
from tests.encoder.h264.clips import judge, packets_of, total

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(reference):
    return load_functions({"frame_decision": str(EXAMPLES / reference)})


@pytest.mark.parametrize("name", IDEAS)
def test_each_is_short_and_its_plan_gives_a_bd_rate(name, tmp_path):
    assert len((EXAMPLES / f"{name}.py").read_text().splitlines()) < 40
    bitskip.write(clip := tmp_path / "clip.y4m", draw_clip(56, 40, 2))
    plan = load_plan(EXAMPLES / f"{name}.toml", [clip])
    runs = [Run(clip, None, plan.variants[variant] | step) for _, variant, step in plan.places]
    results = results_of(plan, [measure(run) for run in runs])
    assert results["comparisons"]
    assert all(row["bd_rate_y"] is not None for row in results["comparisons"])


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_adaptive_qp_codes_detail_coarser(codec):
    luma = 128 + np.random.default_rng(0).integers(-1, 2, (32, 64)) * np.repeat([8, 60], 32)
    options = example("adaptive_qp.py:decide")
    qp = judge(packets_of([luma.astype(np.uint8)], codec=codec, qp=16, **options))[0].blocks.qp
    assert qp[:, :8].max() <= 12 < 20 <= qp[:, 8:].min()


def test_the_block_match_finds_a_shift():
    noise = np.random.default_rng(0).integers(0, 256, (80, 80), np.uint8)
    frames = [noise[8:56, 8:72], noise[3:51, 15:79]]
    blocks = judge(packets_of(frames, scenecut=False, **example("block_match.py:forced")))[1].blocks
    assert (blocks.vectors[4:, :12, 0] == (4 * 7, 4 * -5)).all()


def test_the_gradient_saves_rd_costs_and_stays_in_sync():
    options, frames = {"preset": "reference", "keyint": 1, "abs": True}, list(draw_clip(176, 144, 1))
    packets = packets_of(frames, **options, **example("gradient_decision.py:decide"))
    assert len(np.unique(judge(packets, abs=True)[0].blocks.qp)) > 1
    assert total(packets, "rd_costs") < 0.7 * total(packets_of(frames, **options), "rd_costs")

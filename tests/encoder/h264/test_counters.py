"""What the encoder counts, against what the decoder finds and what the papers state."""

import numpy as np
import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from tests.encoder.h264.clips import judge, packets_of, total

FRAMES = list(draw_clip(96, 64, 4))


@pytest.mark.parametrize(("decision", "expected"), [("joint", 592), ("full", 4 + 4 + 16 * 9)])
def test_rd_costs_of_a_macroblock_with_all_neighbours(decision, expected):
    def costs(columns, rows):
        frames = draw_clip(16 * columns, 16 * rows, 1)
        return total(packets_of(frames, preset="reference", intra_decision=decision), "rd_costs")

    assert costs(2, 2) - costs(2, 1) - costs(1, 2) + costs(1, 1) == expected


@pytest.mark.parametrize(
    "options", [{}, {"abs": True}, {"profile": "high", "slices": 3, "preset": "slow"}], ids=str
)
def test_counters_describe_the_stream(options):
    packets = packets_of(FRAMES, **options)
    for packet, frame, source in zip(packets, judge(packets, "abs" in options), FRAMES, strict=True):
        counters, blocks = packet.counters, frame.blocks
        assert packet.slice_bytes == frame.coding.size
        assert (
            sum(count for name, count in counters.items() if name.startswith("bits."))
            == 8 * packet.slice_bytes
        )
        assert sum(count for name, count in counters.items() if name.startswith("macroblocks.")) == 24
        assert 16 * counters["macroblocks.skip"] == (blocks.type == bitskip.BlockType.SKIP).sum()
        assert counters["abs.skipped"] == blocks.abs_skipped.sum()
        in_4x4 = blocks.intra_mode[(blocks.partition[..., 0] == 4) & (blocks.type == bitskip.BlockType.INTRA)]
        assert [counters[f"modes.4x4.{mode}"] for mode in range(9)] == np.bincount(
            in_4x4, minlength=9
        ).tolist()
        errors = [a.astype(int) - b for a, b in zip(frame.planes, source.planes, strict=True)]
        assert packet.squared_error == tuple((error**2).sum() for error in errors)


def test_each_faster_search_computes_fewer_sads():
    runs = [
        packets_of(FRAMES, preset="reference", me=me) for me in ("full", "diamond", "mvfast", "mvfast-reuse")
    ]
    full, diamond, mvfast, reuse = (total(packets, "sads") for packets in runs)
    assert full > 30 * diamond
    assert diamond > mvfast > 2 * reuse
    assert total(runs[0], "satds") == pytest.approx(total(runs[1], "satds"), rel=0.01)
    assert total(runs[0], "satds") > 2 * total(runs[3], "satds")


def test_full_search_counts_every_position_for_every_size():
    """One still macroblock: seven sizes of sixteen 4x4 units, at 5 x 5 positions and 17 fractions."""
    grey = np.full((16, 16), 128, np.uint8)
    counters = packets_of([grey, grey], preset="reference", range=2)[1].counters
    assert (counters["sads"], counters["satds"]) == (7 * 16 * 25, 7 * 16 * 17)


@pytest.mark.parametrize(
    "method",
    [{"intra_decision": name} for name in ("edge", "edge-luma", "edge-chroma", "variation")],
    ids=str,
)
def test_fast_intra_decisions_save_rd_costs(method):
    fast, full = (packets_of(FRAMES[:1], preset="reference", **options) for options in (method, {}))
    assert total(fast, "rd_costs") < total(full, "rd_costs")
    assert total(fast, "sads") == total(fast, "satds") == 0


def test_classes_saves_inter_and_intra_rd_costs():
    fast, full = (
        packets_of(FRAMES, preset="reference", inter_decision=name)[1:] for name in ("classes", "full")
    )
    assert total(fast, "rd_costs.inter") < total(full, "rd_costs.inter")
    assert total(fast, "rd_costs.intra") < total(full, "rd_costs.intra")


def test_abs_saves_mode_bits():
    plain, skipping = (packets_of(FRAMES, keyint=1, qp=34, abs=abs) for abs in (False, True))
    per_block = [
        total(packets, "bits.modes") / total(packets, "macroblocks.i4x4") for packets in (plain, skipping)
    ]
    assert per_block[1] < 0.9 * per_block[0]
    assert 0 < total(skipping, "abs.skipped") < total(skipping, "abs.blocks")

"""B pictures, fades, macroblock-tree, adaptive quantisation, and what --crf turns on."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from tests.encoder.h264.clips import judge, packets_of, picture, stream_of, total
from tests.encoder.h264.test_legality import headers_named
from tests.support.instruction_sets import with_each_set

PAN = list(draw_clip(64, 48, 40))


def shown(packets):
    return sorted(packets, key=lambda packet: packet.index)


def kinds(frames, **options):
    return "".join(packet.kind for packet in shown(packets_of(frames, **options)))


def size(packets):
    return sum(packet.slice_bytes for packet in packets)


def error(packets):
    return sum(packet.squared_error[0] for packet in packets)


@pytest.mark.parametrize(
    ("options", "profile_idc", "cabac", "has_b"),
    [
        ({"qp": 30}, 66, 0, False),
        ({"bitrate": 50}, 66, 0, False),
        ({"cabac": True}, 77, 1, False),
        ({"bframes": 2}, 77, 0, True),
        ({"crf": 25}, 100, 1, True),
        ({"crf": 25, "cabac": False, "bframes": 0}, 100, 0, False),
        ({"crf": 25, "profile": "baseline"}, 66, 0, False),
        ({"crf": 25, "profile": "main"}, 77, 1, True),
    ],
    ids=str,
)
def test_which_tools_are_on(options, profile_idc, cabac, has_b):
    packets = packets_of(PAN[:4], **options)
    assert headers_named("SPS", packets)[0]["profile_idc"] == profile_idc
    assert headers_named("PPS", packets)[0]["entropy_coding_mode_flag"] == cabac
    assert any(packet.kind == "B" for packet in packets) == has_b


def test_a_pyramid_is_coded_from_its_top():
    packets = packets_of(PAN[:11], bframes=7, b_adapt=False)
    assert [packet.index for packet in packets] == [0, 8, 4, 2, 1, 3, 6, 5, 7, 10, 9]
    assert [p.index for p in packets_of(PAN[:5], bframes=3, b_adapt=False, b_pyramid=False)] == [
        0,
        4,
        1,
        2,
        3,
    ]


@pytest.mark.parametrize("refs", [1, 3, 16])
@pytest.mark.parametrize("bframes", [1, 2, 5, 7, 16])
def test_long_runs_of_groups_keep_their_references(bframes, refs):
    """frame_num and the order count both wrap."""
    frames = list(draw_clip(16, 16, 90))
    judge(packets_of(frames, bframes=bframes, refs=refs, b_adapt=False, direct="temporal", preset="slow"))


def test_no_group_reaches_across_a_cut_or_a_key_frame():
    frames = PAN[:6] + [replace(frame, y=255 - frame.y[::-1]) for frame in PAN[6:12]]
    assert kinds(frames, bframes=3, b_adapt=False) == "IBBBPPIBBBPP"
    assert kinds(PAN[:9], bframes=7, b_adapt=False, keyint=4) == "IBBPIBBPI"


def test_groups_are_short_where_distant_pictures_predict_badly():
    rng = np.random.default_rng(0)
    flicker = [one for _ in range(6) for one in [picture(rng, "smooth", 64, 48)] * 2]
    assert kinds([PAN[0]] * 9, bframes=7) == "IBBBBBBBP"
    assert kinds(flicker, bframes=7, scenecut=False).count("P") >= 4
    assert kinds(flicker, bframes=7, scenecut=False, b_adapt=False).count("P") == 2


def test_packets_have_times():
    times = [Fraction(index * index + 5, 10) for index in range(9)]
    frames = [replace(frame, time=time) for frame, time in zip(PAN, times, strict=False)]
    packets = packets_of(frames, bframes=3, b_adapt=False)
    assert [packet.pts for packet in shown(packets)] == times
    assert [packet.reconstruction.time for packet in shown(packets)] == times
    assert all(packet.dts <= packet.pts for packet in packets)
    assert (np.diff([packet.dts for packet in packets]) > 0).all()
    untimed = packets_of([frame.y for frame in PAN[:3]])
    assert [(packet.pts, packet.dts) for packet in untimed] == [(Fraction(n, 25),) * 2 for n in range(3)]


@pytest.mark.parametrize("depth", [8, 10])
def test_a_fade_gets_explicit_weights(depth):
    first = picture(np.random.default_rng(0), "smooth", 64, 48, depth)
    frames = [replace(first, y=(first.y * (1 - step / 12)).astype(first.y.dtype)) for step in range(8)]
    plain, weighted = (packets_of(frames, weightp=weightp, scenecut=False) for weightp in (False, True))
    judge(weighted)
    assert size(weighted[1:]) < 0.6 * size(plain[1:])
    assert error(weighted) < 1.1 * error(plain)


def test_a_still_scene_gets_no_weights():
    slices = headers_named("slice", packets_of([PAN[0]] * 3, weightp=True))
    assert [header["luma_log2_weight_denom"] for header in slices] == [0, 0]


def test_what_stays_in_the_picture_is_coded_finer():
    rng = np.random.default_rng(0)
    still = picture(rng, "smooth", 96, 48)
    frames = [
        replace(still, y=np.hstack([still.y[:, :48], picture(rng, "noise", 48, 48).y])) for _ in range(9)
    ]
    first = judge(packets_of(frames, qp=30, mbtree=True, scenecut=False))[0].blocks.qp
    assert first[:, :8].mean() < 26 < 28 < first[:, 16:].mean()


@pytest.mark.parametrize("options", [{"aq_strength": 1}, {"tune": "ssim"}], ids=str)
def test_flat_areas_are_coded_finer(options):
    rng = np.random.default_rng(0)
    y = np.hstack([rng.integers(120, 132, (32, 48)), rng.integers(0, 256, (32, 48))]).astype(np.uint8)
    qp = judge(packets_of([y], qp=20, **options))[0].blocks.qp
    assert qp[:, :12].max() < 20 < qp[:, 12:].min() - 4
    assert len(np.unique(judge(packets_of([y], crf=20, tune="psnr"))[0].blocks.qp)) == 1


@pytest.mark.parametrize("options", [{"cabac": True}, {"bframes": 3}], ids=str)
def test_each_tool_saves_bits(options):
    frames = list(draw_clip(128, 96, 9))
    plain, better = (packets_of(frames, preset="reference", me="diamond", **given) for given in ({}, options))
    assert size(better) < 0.99 * size(plain)
    assert error(better) < 1.1 * error(plain)


def test_the_anchor_tries_every_kind_of_b_macroblock():
    packets = packets_of(
        list(draw_clip(96, 64, 5)), preset="reference", cabac=True, bframes=3, range=4, qp=12
    )
    chosen = [packet for packet in packets if packet.kind == "B"]
    for counter in ("macroblocks.skip", "macroblocks.direct", "partitions.16x8", "partitions.8x8"):
        assert total(chosen, counter)
    assert len({packet.qp for packet in packets}) == 1


def test_many_bins_in_few_bytes_are_padded():
    """Every level of every block is 1 or so, which CABAC learns to expect."""
    y = (128 + 3 * (-1) ** np.random.default_rng(0).integers(0, 2, (4, 4))).astype(np.uint8)
    choices = bitskip.Choices(intra_sizes=[True, False, False], modes_4x4=np.arange(9) == 2)
    (packet,) = packets_of(
        [np.tile(30 * (y - 128) + 128, (64, 64))], cabac=True, qp=22, frame_decision=lambda _: choices
    )
    assert packet.data.endswith(b"\0\0\3\0\0\3")
    judge([packet])


@pytest.mark.parametrize(
    "options",
    [
        {"crf": 24},
        {"crf": 30, "preset": "slow", "direct": "temporal", "slices": 2},
        {"bitrate": 40, "bframes": 3, "mbtree": True, "lookahead": 6},
        {"crf": 10, "vbv_maxrate": 60, "vbv_bufsize": 10},
    ],
    ids=str,
)
def test_the_bytes_do_not_depend_on_threads_or_instruction_set(options):
    frames = list(draw_clip(48, 128, 20))
    expected = stream_of(packets_of(frames, threads=1, **options))
    assert stream_of(packets_of(frames, threads=5, **options)) == expected
    assert set(with_each_set(lambda: stream_of(packets_of(frames, threads=2, **options)))) == {expected}


def test_flushing_empties_the_look_ahead_and_more_may_follow():
    with bitskip.Encoder(crf=25, reconstruct=True) as encoder:
        packets = []
        for index, frame in enumerate(PAN[:12]):
            packets += encoder.encode(frame) + (encoder.flush() if index in (0, 6, 7, 11) else [])
            assert index not in (0, 6, 7, 11) or len(packets) == index + 1
    judge(packets)


def test_a_second_thread_cannot_enter_an_encoder_that_is_at_work():
    def intrude(frame):
        with ThreadPoolExecutor(1) as pool, pytest.raises(bitskip.BitskipError, match="another thread"):
            pool.submit(encoder.flush).result()

    with bitskip.Encoder(frame_decision=intrude) as encoder:
        assert len(encoder.encode(PAN[0]) + encoder.flush()) == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_extreme_offsets_stay_numbers():
    frames = [np.zeros((48, 64), np.uint8)] * 3 + [frame.y for frame in PAN[:3]]
    judge(packets_of(frames, crf=0, params={"aq_steps": 1000, "tree_strength": 6, "tree_bipred": 1}))

"""QP offsets, lambda, kinds of picture and vectors from a user's function, and what that function is told."""

import dataclasses
import functools
import threading

import numpy as np
import pytest

import bitskip
from bitskip import BlockType, Choices
from tests.encoder.h264.clips import judge, packets_of, stream_of, total
from tests.support.scene import scene

FRAMES = scene(64, 48, 10)
RATE_CONTROLS = [{"qp": 24}, {"crf": 20}, {"bitrate": 300}, {"bitrate": 300, "lookahead": 0}]
NO_INTRA = [False] * 3


def coded(choices, frames=FRAMES[:3], **options):
    return packets_of(frames, frame_decision=lambda _: choices, **options)


def kinds_of(packets):
    return "".join(packet.kind for packet in sorted(packets, key=lambda packet: packet.index))


@pytest.mark.parametrize("preset", ["medium", "reference"])
def test_an_offset_follows_the_qp(preset):
    offsets = np.random.default_rng(0).integers(-3, 4, (3, 4))
    for qp in (12, 18):
        blocks = judge(coded(Choices(qp_offset=offsets), FRAMES[:1], qp=qp, preset=preset))[0].blocks
        assert np.array_equal(blocks.qp[::4, ::4], qp + offsets)
    shifted, plain = coded(Choices(qp_offset=5), qp=20, preset=preset), coded(None, qp=25, preset=preset)
    assert [packet.squared_error for packet in shifted] == [packet.squared_error for packet in plain]


@pytest.mark.parametrize("options", RATE_CONTROLS, ids=str)
def test_offsets_add_to_every_rate_control(options):
    def errors(packets):
        pairs = [(packet.reconstruction.y, FRAMES[packet.index].y) for packet in packets]
        squares = sum((ours.astype(float) - source) ** 2 for ours, source in pairs)
        return squares[:, :32].sum() / squares[:, 32:].sum()

    tilted = coded(Choices(qp_offset=np.tile([-5, -5, 5, 5], (3, 1))), FRAMES, **options)
    judge(tilted)
    assert errors(tilted) < errors(coded(None, FRAMES, **options)) / 2


@pytest.mark.parametrize("options", [{}, {"lookahead": 0}, {"mbtree": True, "bframes": 3}], ids=str)
def test_a_bit_rate_holds_under_offsets(options):
    frames = 5 * (FRAMES + FRAMES[::-1])
    plain, lowered = (
        coded(Choices(qp_offset=offset), frames, bitrate=100, preset="fast", **options) for offset in (0, -8)
    )
    assert len(stream_of(lowered)) == pytest.approx(len(stream_of(plain)), rel=0.05)


def test_a_lambda_scale_moves_lambda_alone():
    scaled = coded(Choices(lambda_scale=2), preset="reference")
    assert stream_of(scaled) == stream_of(coded(None, preset="reference", params={"lambda_factor": 2}))
    assert stream_of(scaled) != stream_of(coded(None, preset="reference"))
    halves = judge(coded(Choices(lambda_scale=np.tile([0.1, 0.1, 16, 16], (3, 1))), FRAMES[:1]))[0]
    errors, plain = (
        (frame.y.astype(int) - FRAMES[0].y) ** 2 for frame in (halves, judge(coded(None, FRAMES[:1]))[0])
    )
    assert (halves.blocks.qp == 28).all()
    assert errors[:, :32].sum() < plain[:, :32].sum()
    assert errors[:, 32:].sum() > 1.5 * plain[:, 32:].sum()


@pytest.mark.parametrize("takes_info", [False, True])
@pytest.mark.parametrize(
    ("wanted", "options", "expected"),
    [
        ("...I.I....", {}, "IPPIPIPPPP"),
        ("..I.......", {"keyint": 4}, "IPIPPPIPPP"),
        ("PPPPPPPPPP", {"keyint": 4, "bframes": 2}, "IPPPIPPPIP"),
        ("IBPBBBPPBP", {"bframes": 3}, "IBPBBBPPBP"),
        ("IBPBBBPPBP", {"crf": 25}, "IBPBBBPPBP"),
        ("BBBBBBIBBB", {"bframes": 2}, "IBBPBPIBBP"),  # no room, before an I picture, and at the end
        (".P...I....", {"bframes": 3, "b_adapt": False}, "IPBBPIBBBP"),
    ],
    ids=str,
)
def test_kinds_of_picture(wanted, options, expected, takes_info):
    letters = iter(wanted)

    def decide(frame):
        return Choices(kind=next(letters).strip(".") or None)

    packets = packets_of(
        FRAMES, frame_decision=(lambda frame, _: decide(frame)) if takes_info else decide, **options
    )
    judge(packets)
    assert kinds_of(packets) == expected


def test_a_p_picture_overrules_a_scene_cut():
    frames = scene(frames=6, cut=4)
    assert (kinds_of(coded(None, frames)), kinds_of(coded(Choices(kind="P"), frames))) == ("IPPPIP", "IPPPPP")
    with pytest.raises(bitskip.OptionError, match="kind is P, but the stream is all intra"):
        coded(Choices(kind="P"), keyint=1)


@pytest.mark.parametrize(
    "options",
    [{"keyint": 4}, {"bframes": 7, "b_adapt": False}, {"crf": 22, "tune": "psnr", "mbtree": False}],
    ids=str,
)
def test_a_function_is_told_the_truth_in_order_and_in_the_callers_thread(options):
    seen, reused = [], dataclasses.replace(FRAMES[0], y=FRAMES[0].y.copy())

    def watch(frame, info):
        seen.append((info.index, info.kind, round(info.qp), frame.y.tobytes(), threading.current_thread()))

    def frames():
        for frame in FRAMES:
            reused.y[:] = frame.y
            yield reused

    packets = packets_of(frames(), frame_decision=watch, threads=3, **options)
    assert [one.counters for one in packets] == [one.counters for one in packets_of(frames(), **options)]
    assert seen == [
        (packet.index, packet.kind, packet.qp, FRAMES[packet.index].y.tobytes(), threading.current_thread())
        for packet in sorted(packets, key=lambda packet: packet.index)
    ]


def test_a_function_of_one_argument_is_asked_as_its_frame_arrives():
    seen = []

    def with_state(frame, state):
        seen.append(state)

    def decorated(function):
        return functools.wraps(function)(lambda *arguments: function(*arguments))

    def with_default(frame, strength=3):
        seen.append(strength)

    bound = functools.wraps(with_state)(lambda frame: with_state(frame, 3))
    for function in (with_default, bound, decorated(with_default), functools.partial(with_state, state=3)):
        with bitskip.Encoder(crf=25, frame_decision=function) as encoder:
            for frame in FRAMES[:3]:
                encoder.encode(frame)
                assert seen.pop() == 3
    packets_of(FRAMES[:1], frame_decision=decorated(with_state))
    assert seen == [bitskip.PictureInfo(index=0, kind="I", qp=28)]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"preset": "fast"},
        {"preset": "reference"},
        {"me": "mvfast-reuse", "inter_decision": "classes"},
        {"bframes": 2, "b_adapt": False, "preset": "slow"},
    ],
    ids=str,
)
def test_forced_vectors_are_the_only_ones(options):
    given = np.random.default_rng(0).integers(-9, 10, (3, 4, 2))
    choices = Choices(vectors=given, vector_use="forced", intra_sizes=NO_INTRA)
    frames = judge(coded(choices, FRAMES[:4], qp=36, **options))
    shown = {frame.coding.index: number for number, frame in enumerate(frames)}
    for number, frame in enumerate(frames[1:], 1):
        blocks = frame.blocks
        assert np.isin(blocks.type, [BlockType.INTER, BlockType.SKIP]).all()
        for row, column, side in np.argwhere(blocks.references >= 0):
            distance = number - shown[blocks.references[row, column, side]]
            assert np.array_equal(blocks.vectors[row, column, side], distance * given[row // 4, column // 4])


@pytest.mark.parametrize("size", [8, 4, 1])
def test_finer_grids_of_vectors(size):
    """Each 8x8 block has its own, or else none: the search then finds that nothing moves."""
    given = np.random.default_rng(0).integers(1, 9, (6, 8, 2)).astype(float)
    given[:2] = np.nan
    grid = given.repeat(8 // size, axis=0).repeat(8 // size, axis=1)
    choices = Choices(vectors=grid, vector_use="forced", intra_sizes=NO_INTRA, inter_shapes=np.arange(7) == 3)
    blocks = judge(coded(choices, [FRAMES[0]] * 2, qp=10))[1].blocks
    assert np.array_equal(blocks.vectors[::2, ::2, 0], np.nan_to_num(given))


@pytest.mark.parametrize("use", ["candidates", "refined"])
def test_rough_vectors_find_what_the_search_cannot(use):
    noise = np.random.default_rng(0).integers(64, 192, (48, 200), np.uint8)
    frames = [noise[:, :160], noise[:, 37:197]]
    alone, helped, misled = (
        coded(choices, frames, scenecut=False, me="diamond")[1]
        for choices in (None, *(Choices(vectors=[x, 0], vector_use=use) for x in (4 * 37 - 2, -60)))
    )
    assert helped.slice_bytes < 0.5 * alone.slice_bytes < 0.55 * misled.slice_bytes
    assert (total([helped], "sads") > 0) == (use == "candidates")


def test_wrong_candidates_do_no_harm():
    plain, misled = (
        coded(choices, preset="reference") for choices in (None, Choices(vectors=[300, -np.inf]))
    )
    assert len(stream_of(misled)) == pytest.approx(len(stream_of(plain)), rel=0.02)

"""ABS format 2, judged by the reference model, which follows docs/abs-format.md, and by FFmpeg."""

import functools
import inspect
import itertools
from unittest import mock

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.h264.abs.prefix import STEPS
from bitskip.bitstream.h264.headers.parameter_sets import sps_unit
from bitskip.bitstream.nal import split_units
from bitskip.conformance import reference
from bitskip.conformance.fuzzing.round_trip import FFMPEG, MODEL
from bitskip.conformance.reference import format_2, macroblock
from bitskip.encoder.h264.job import Job
from bitskip.picture.errors import OptionError, StreamError, UnsupportedError
from bitskip.testing import assert_round_trip
from tests.encoder.h264.clips import packets_of, picture, total
from tests.support.decoding import Recorder, decode_all
from tests.support.instruction_sets import with_each_set
from tests.support.scene import noise, scene

CLIP = scene(frames=1)


def varied_qp(frame):
    return bitskip.Choices(qp=30 + noise("qp", -(-frame.height // 16), -(-frame.width // 16)) // 9)


CAVLC = {"profile": "high", "slices": 2, "qp": 31, "preset": "reference"}
VARIED = {"profile": "high", "frame_decision": varied_qp, "params": {"chroma_qp_offset": -4}}


@pytest.mark.parametrize("options", [VARIED, {"qp": 0, "preset": "fast"}, {"qp": 51}], ids=range(3))
def test_the_model_and_ffmpeg_agree(options):
    assert {MODEL, FFMPEG} <= set(assert_round_trip(scene(64, 48, 1), abs_format=2, **options).judges)


@pytest.mark.parametrize("cabac", [False, True])
@pytest.mark.parametrize("step", STEPS)
def test_each_step_alone(step, cabac):
    params = {name: int(name == step) for name in STEPS}
    trip = assert_round_trip(scene(48, 48, 1), abs_format=2, profile="high", cabac=cabac, params=params)
    assert trip.stream[9] == 128 >> STEPS.index(step)
    assert cabac or MODEL in trip.judges


@pytest.mark.parametrize("depth", [8, 9, 10])
@pytest.mark.parametrize("preset", ["fast", "medium", "slow", "reference"])
def test_with_crf(preset, depth):
    trip = assert_round_trip(scene(64, 48, 3, depth), abs=True, crf=24, preset=preset, keyint=2, range=4)
    assert trip.stream.startswith(b"\0\0\0\1\x7fABS\2")
    assert FFMPEG in trip.judges


@pytest.mark.parametrize("cabac", [False, True])
@pytest.mark.parametrize("size", [4, 8])
def test_lists_follow_the_old_qp_where_no_levels_are_coded(size, cabac):
    """Stripes predict perfectly, so there are often no levels, and so no mb_qp_delta."""
    rng = np.random.default_rng(3)
    frame = bitskip.Frame(
        np.tile(120 + rng.integers(0, 14, 80, np.uint8), (64, 1)), *np.full((2, 32, 40), 128, np.uint8)
    )
    qp = rng.choice([20, 36, 44], (4, 5))
    choices = bitskip.Choices(qp=qp, intra_sizes=[size == 4, size == 8, False])
    trip = assert_round_trip(
        [frame], abs_format=2, profile="high", cabac=cabac, frame_decision=lambda _: choices
    )
    assert (trip.frames[0].blocks.qp[::4, ::4] != qp).sum() > 4


@pytest.mark.parametrize("cabac", [False, True])
def test_macroblocks_keep_their_limit_once_converted(cabac):
    frames = [picture(np.random.default_rng(seed), "noise", 64, 64, 8) for seed in range(2)]
    for qp in range(8, 22, 2):
        stream = bitskip.encode(frames, abs_format=2, cabac=cabac, qp=qp, keyint=1, profile="high")
        assert bitskip.verify(bitskip.convert(stream), strict=True, threads=1)


def test_plain_kernels_write_the_same_bytes():
    assert len(set(with_each_set(lambda: bitskip.encode(CLIP, abs_format=2, **CAVLC)))) == 1


@pytest.mark.parametrize(
    "options", [{"abs_format": 1}, {"abs_format": 2}, {"abs": True, "cabac": True}], ids=str
)
def test_counters_say_what_abs_saved(options):
    (packet,) = packets = packets_of(CLIP, profile="high", qp=34, slices=2, **options)
    converted = [unit.data for unit in split_units(bitskip.convert(packet.data)) if unit.data[0] & 31 == 5]
    assert total(packets, "abs.bytes") == packet.slice_bytes < total(packets, "abs.standard_bytes")
    assert total(packets, "abs.standard_bytes") == sum(map(len, converted))
    blocks = decode_all(packet.data, blocks=True)[0].blocks
    skipped = (16 / blocks.partition[..., 0][blocks.abs_skipped].astype(int) ** 2).sum()
    assert 0 < total(packets, "abs.skipped") == skipped < total(packets, "abs.blocks")


@pytest.mark.parametrize("cabac", [False, True])
def test_traces_and_block_data_show_lists_and_ranks(cabac):
    recorder, stream = Recorder(trace=True), bitskip.encode(CLIP, abs_format=2, cabac=cabac, qp=34)
    blocks = decode_all(stream, blocks=True, _observer=recorder)[0].blocks
    has_list = blocks.partition[..., 0] == 4
    assert np.array_equal(blocks.abs_rank >= 0, has_list)
    chosen = np.take_along_axis(blocks.abs_modes, blocks.abs_rank[..., None], 2)[..., 0]
    assert np.array_equal(chosen[has_list], blocks.intra_mode[has_list])
    assert np.array_equal(blocks.abs_skipped, (blocks.abs_modes >= 0).sum(axis=2) == 1)

    elements = list(recorder.units[-1].elements)
    assert all(a.bit + a.length == b.bit for a, b in itertools.pairwise(elements))
    for name, values in (
        ("abs_listed_luma_mode", blocks.abs_modes[blocks.abs_modes >= 0]),
        ("abs_luma_rank", blocks.abs_rank[has_list & ~blocks.abs_skipped]),
    ):
        assert sorted(one.value for one in elements if one.name == name) == sorted(values.tolist())


def test_which_format_is_meant():
    def version(**options):
        return bitskip.encode(scene(16, 16, 1), **options)[8]

    assert version(abs=True) == version(abs_format=1, crf=23) == version(abs=True, crf=23, cabac=False) == 1
    assert version(abs_format=2) == version(abs=True, cabac=True) == version(abs=True, crf=23) == 2
    for options, reason in (
        ({"abs_format": 1, "cabac": True}, "format 1 cannot have cabac"),
        ({"abs_format": 2, "abs": False}, "abs cannot be false"),
        ({"abs": True, "params": {"abs_scan": 0}}, "step of ABS format 2"),
    ):
        with pytest.raises(OptionError, match=reason):
            version(**options)


def test_what_format_2_does_not_have_is_refused_by_name():
    recorder, stream = Recorder(trace=True), bitskip.encode(scene(32, 32, 1), abs_format=2, profile="high")
    decode_all(stream, _observer=recorder)
    sps, rest = recorder.units[0].header, stream[stream.index(b"\0\0\0\1", 1) :]
    for change, name in (
        ({"frame_mbs_only_flag": 0}, "interlace"),
        ({"chroma_format_idc": 0}, "monochrome"),
        ({"chroma_format_idc": 2}, "4:2:2"),
        ({"bit_depth_chroma_minus8": 1}, "unequal depths"),
        ({"abs_reserved_zero_2bits": 1}, "reserved"),
    ):
        with pytest.raises(UnsupportedError, match=name):
            decode_all(sps_unit(sps | change, sps | change) + rest)


def specks(name, height, width, damping, size=1):
    small = 128 + noise(name, height // size, width // size) // damping
    return small.repeat(size, 0).repeat(size, 1).astype(np.uint8)


@functools.cache
def sensitive_streams():
    """One has slices that leave blocks without their corner. In another, modes nearly merge."""
    narrow = bitskip.Frame(specks("y", 192, 32, 3), specks("u", 96, 16, 20), specks("v", 96, 16, 20))
    with mock.patch.object(Job, "_slice_starts", lambda _: range(0, 25, 3)):
        packets = packets_of([narrow], abs_format=2, **VARIED)
    faint = bitskip.Frame(specks("y", 64, 64, 45, 4), specks("u", 32, 32, 50, 4), specks("v", 32, 32, 50, 4))
    choices = bitskip.Choices(
        qp=np.resize([8, 36, 8, 40, 8, 32, 44], (4, 4)), intra_sizes=[False, True, False]
    )
    packets[:0] = packets_of([faint], abs_format=2, profile="high", frame_decision=lambda _: choices)
    packets += packets_of(CLIP, abs_format=2, **CAVLC)
    return [(packet.data, packet.reconstruction.tobytes()) for packet in packets]


def model_agrees(stream, pictures):
    try:
        return next(reference.decode(stream)).tobytes() == pictures
    except StreamError:
        return False


def test_without_a_fault_the_sides_agree():
    assert all(itertools.starmap(model_agrees, sensitive_streams()))


FAULTS = [
    (format_2, "first = -1 if has(-1, -1) else 0", "first = -1 if has(-1, 0) and has(0, -1) else 0"),
    (format_2, "size + 1 if has(size, -1)", "size if has(size, -1)"),
    (format_2, "(x - 2, y + dy) for dy in range(first,", "(x - 2, y + dy) for dy in range(0,"),
    (format_2, "8: (7, -4)", "8: (7, -3)"),
    (format_2, "DC: 24", "DC: 23"),
    (format_2, "* size >> 4", "* 4 >> 4"),
    (format_2, "(8 * value >> n) & 7", "(8 * value >> n) & 6"),
    (format_2, "RING[place - 1]", "RING[max(place - 1, 0)]"),
    (format_2, "sorted(range(9), key", "sorted(range(8, -1, -1), key"),
    (format_2, ">= sixteen_steps(qp) for", "> sixteen_steps(qp) for"),
    (format_2, "in listed.values()", "in list(listed.values())[:2]"),
    (format_2, "8 if size == 4 else 4", "8"),
    (format_2, "chroma_qp_offsets[0])", "chroma_qp_offsets[0] + 4)"),
    (format_2, "+ abs(x - y)", ""),
    (format_2, "is_flat_at(40)", "is_flat_at(32)"),
    (
        macroblock,
        "luma_list(picture, *place, size, qp)",
        "luma_list(picture, *place, size, picture.slice.qp)",
    ),
    (macroblock, "x // 2, y // 2, earlier_qp)", "x // 2, y // 2, picture.slice.qp)"),
]


@pytest.mark.parametrize(("module", "right", "wrong"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_a_fault_on_one_side_is_caught(module, right, wrong, monkeypatch):
    """So the streams above depend on each clause of the rule, and the compiled side cannot have it wrong."""
    source, faulty = inspect.getsource(module), {"__name__": module.__name__}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), faulty)
    for name, value in faulty.items():
        if getattr(value, "__module__", None) == module.__name__:
            monkeypatch.setattr(module, name, value)
    assert not all(itertools.starmap(model_agrees, sensitive_streams()))

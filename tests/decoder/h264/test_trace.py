import pytest

from bitskip.bitstream.nal import split_units, unescape
from tests.support.decoding import Recorder, decode_all, decode_until_error
from tests.support.shared import SHARED, needs_shared
from tests.support.tiny import Tiny
from tests.support.x264 import x264_stream


def assert_every_bit_is_traced(stream):
    recorder = Recorder(trace=True)
    decode_all(stream, _observer=recorder)
    for unit, report in zip(split_units(stream), recorder.units, strict=True):
        assert report.offset == unit.offset
        elements = list(report.elements)
        assert "".join(one.bits for one in elements) == "".join(f"{byte:08b}" for byte in unescape(unit.data))
        assert [one.bit for one in elements[1:]] == [one.bit + one.length for one in elements[:-1]]
        if report.frame is not None:
            assert elements[-1].length <= 16  # so nothing hides in the trailing bits


@pytest.mark.parametrize("cabac", [0, 1])
@pytest.mark.parametrize("qp", [1, 30])
def test_every_bit_is_traced(cabac, qp):
    assert_every_bit_is_traced(x264_stream(count=5, cabac=cabac, qp=qp, slices=2, aud=1, b_adapt=0))


@needs_shared
@pytest.mark.parametrize("name", ["abs/abs_qp40.abs", "high/QCIF_2P_I_allIPCM.264"])
def test_every_bit_of_a_vector_is_traced(name):
    assert_every_bit_is_traced((SHARED / "vectors" / name).read_bytes())


def test_values_of_chosen_macroblocks_in_chosen_frames():
    tiny, recorder = Tiny(), Recorder(trace=True)
    recorder.macroblocks, recorder.traces = {4}, lambda frame: frame == 1
    decode_all(tiny.headers + tiny.idr(10) + tiny.inter(11, 1), _observer=recorder)
    assert [bool(unit.trace) for unit in recorder.units] == [False] * 4 + [True] * 2
    assert [(one.name, one.value, one.bits) for one in recorder.units[-1].elements if one.macroblock] == [
        ("mb_skip_run", 0, "1"),
        ("mb_type", 0, "1"),
        ("mvd_l0", 0, "1"),
        ("mvd_l0", -64, "000000010000001"),
        ("coded_block_pattern", 0, "1"),
    ]


@pytest.mark.parametrize("kept", [3, 200])
def test_the_trace_runs_up_to_a_fault(kept):
    stream, recorder = x264_stream(count=1, cabac=0, qp=10), Recorder(trace=True)
    _, error = decode_until_error(stream[: split_units(stream)[-1].offset + kept], _observer=recorder)
    *_, last = recorder.units[-1].elements
    assert error.element
    assert last.bit + last.length == error.bit


def test_a_cabac_trace_ends_with_a_cut_off_unit():
    stream, recorder = x264_stream(count=1, cabac=1, qp=10), Recorder(trace=True)
    decode_until_error(stream[: split_units(stream)[-1].offset + 200], _observer=recorder)
    *_, last = recorder.units[-1].elements
    assert last.bit + last.length == 8 * 200
    assert sum(one.bit == 8 * 200 for one in recorder.units[-1].elements) < 8


def test_block_data_is_made_on_demand_and_shown_in_decoding_order():
    seen, recorder = [], Recorder()
    recorder.wants_blocks = lambda frame: frame == 2
    recorder.decoded = lambda frame: seen.append((frame.coding.index, bool(frame.blocks))) or frame
    frames = decode_all(x264_stream(count=4, bframes=2, b_adapt=0), blocks=True, _observer=recorder)
    assert seen == [(0, False), (1, False), (2, True), (3, False)]
    assert [frame.coding.index for frame in frames] == [0, 2, 3, 1]


def test_no_unit_after_a_fault_is_reported():
    tiny, recorder = Tiny(), Recorder(trace=True)
    stream = (
        tiny.headers
        + tiny.raw_row(10, is_idr=True)[:-9]
        + tiny.raw_row(10, 1, is_idr=True)
        + tiny.inter(11, 1)
    )
    assert decode_until_error(stream, _observer=recorder)[1].macroblock == 3
    assert [unit.name for unit in recorder.units] == ["SPS", "PPS", "IDR slice"]

"""Block data, traces and damage in the formats beyond progressive 4:2:0."""

import numpy as np
import pytest

from bitskip.bitstream.nal import frame_unit, split_units, unescape
from tests.support.decoding import Recorder, decode_all, decode_until_error
from tests.support.judges import assert_same_pictures
from tests.support.shared import SHARED, needs_shared
from tests.support.x264 import x264_stream

MADE = {
    "mbaff": lambda: x264_stream(64, 64, 5, tff=1, subme=9),
    "mbaff_cavlc_444": lambda: x264_stream(64, 64, 5, "yuv444p", bff=1, cabac=0),
    "422": lambda: x264_stream(48, 32, 5, "yuv422p10le"),
    "444": lambda: x264_stream(48, 32, 5, "yuv444p", weightp=2),
    "lossless": lambda: x264_stream(48, 32, 5, "yuv422p", qp=0),
}
SHARED_STREAMS = (
    "beyond/paff.264",
    "extended/jm_ext_partitions_mbaff.264",
    "extended/jm_ext_sp.264",
    "professional/jm_422_luma11_chroma13.264",
    "professional/jm_444_sep_cabac.264",
)


@pytest.fixture(params=[*MADE, *(pytest.param(name, marks=needs_shared) for name in SHARED_STREAMS)])
def stream(request):
    return (
        MADE[request.param]() if request.param in MADE else (SHARED / "vectors" / request.param).read_bytes()
    )


def test_prediction_and_residual_add_up(stream):
    frames = decode_all(stream, blocks=True)
    assert_same_pictures(frames, decode_all(stream))
    for frame in frames:
        blocks, depths = frame.blocks, (*frame.depths, frame.depths[1])
        for prediction, residual, unfiltered, own, depth in zip(
            blocks.prediction, blocks.residual, blocks.unfiltered, frame.planes, depths, strict=True
        ):
            assert np.array_equal(np.clip(prediction + residual, 0, 2**depth - 1), unfiltered)
            near = np.abs(unfiltered[: own.shape[0], : own.shape[1]] - own.astype(int))
            assert near.mean() < 2 ** (depth - 7)
        assert 0.5 * frame.coding.size - 20 * frame.coding.slices < blocks.bits.sum() / 8 <= frame.coding.size


def test_the_trace_has_every_bit_and_every_macroblock(stream):
    recorder = Recorder(trace=True)
    frames = decode_all(stream, _observer=recorder, blocks=["type"])
    addresses = set()
    for unit, report in zip(split_units(stream), recorder.units, strict=True):
        elements = list(report.elements)
        assert "".join(one.bits for one in elements) == "".join(f"{byte:08b}" for byte in unescape(unit.data))
        addresses |= {one.macroblock for one in elements if report.frame == 0}
    assert addresses - {None} == set(range(frames[0].blocks.type.size // 16))


def test_a_cut_is_located_and_concealed(stream):
    units = list(split_units(stream))
    largest = max((unit for unit in units if unit.data[0] & 31 <= 5), key=lambda unit: len(unit.data))
    damaged = b"".join(
        frame_unit(
            unescape(unit.data)[: len(unit.data) // 2 if unit is largest else None]
            + b"\x80" * (unit is largest)
        )
        for unit in units
    )
    _, error = decode_until_error(damaged)
    frames = decode_all(damaged, conceal=True, threads=2)
    assert len(frames) == len(decode_all(stream))
    (hit,) = [frame for frame in frames if frame.coding.concealed]
    assert (error.frame, error.bit is not None) == (hit.coding.index, True)
    assert error.macroblock in hit.coding.concealed


def test_mbaff_says_which_blocks_are_of_fields():
    fields = np.stack([frame.blocks.field for frame in decode_all(MADE["mbaff"](), blocks=["field"])])
    assert set(zip(fields[:, 0::8].ravel(), fields[:, 4::8].ravel(), strict=True)) == {(0, 0), (1, 2)}


@needs_shared
@pytest.mark.parametrize("kind, name", [(2, "A"), (3, "B"), (4, "C")])
def test_a_missing_partition_is_named(kind, name):
    units = split_units((SHARED / "vectors" / "extended" / "jm_ext_partitions_cip_slices.264").read_bytes())
    _, error = decode_until_error(
        b"".join(frame_unit(unescape(unit.data)) for unit in units if unit.data[0] & 31 != kind)
    )
    assert f"data partition {name} is missing" in str(error)

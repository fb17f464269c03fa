"""SI macroblocks, which no stream that we have holds: I slices made into SI, against 8.6.2 in NumPy."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.slice_header import SI_SLICE, build_slice_header
from bitskip.bitstream.nal import frame_unit, split_units, unescape
from tests.support.decoding import Recorder, decode_all
from tests.support.tiny import put_ue
from tests.support.x264 import x264_stream

FORWARD = np.array([[1, 1, 1, 1], [2, 1, -1, -2], [1, -1, -1, 1], [1, -2, 2, -1]])
HADAMARD = np.array([[1, 1], [1, -1]])
CLASSES = np.array([[0, 2, 0, 2], [2, 1, 2, 1]] * 2)
SCALES = np.array([[10, 16, 13], [11, 18, 14], [13, 20, 16], [14, 23, 18], [16, 25, 20], [18, 29, 23]])
QUANTISERS = np.rint(2**21 / (SCALES * [16, 25, 20])).astype(int)


def as_si(stream, qs, is_si):
    """With each Intra 4x4 macroblock for which `is_si(address)` made SI. Also gives those addresses."""
    recorder, sets, result, addresses = Recorder(trace=True), {}, b"", []
    decode_all(stream, _observer=recorder)
    for unit, report in zip(split_units(stream), recorder.units, strict=True):
        if report.type != units.IDR_SLICE:
            sets[report.type] = report.header
            result += frame_unit(unescape(unit.data))
            continue
        values = report.header | {"slice_type": SI_SLICE, "slice_qs_delta": qs - 26}
        bits = build_slice_header(values, sets[units.SPS], sets[units.PPS])
        for element in report.elements:
            if element.name == "mb_type":
                addresses += [element.macroblock] * (element.value == 0 and is_si(element.macroblock))
                put_ue(bits, 0 if element.macroblock in addresses else 1 + element.value)
            elif element.macroblock is not None and element.bits:
                bits.put(int(element.bits, 2), element.length)
        result += units.finish_unit(bits)
    return result, addresses


def quantised(values, qs, factors, extra):
    shift = 15 + qs // 6 + extra
    return np.sign(values) * (np.abs(values) * factors + (1 << shift - 1) >> shift)


def inverse(values):
    for _ in range(2):
        a, b, c, d = values.T
        values = np.array(
            [a + c + b + (d >> 1), a - c + (b >> 1) - d, a - c - (b >> 1) + d, a + c - b - (d >> 1)]
        )
    return np.clip(values + 32 >> 6, 0, 255)


def switched(prediction, levels, qs, is_chroma):
    side = len(prediction) // 4
    predicted, levels = (
        area.astype(int).reshape(side, 4, side, 4).swapaxes(1, 2) for area in (prediction, levels)
    )
    predicted = FORWARD @ predicted @ FORWARD.T
    scaled = (levels + quantised(predicted, qs, QUANTISERS[qs % 6][CLASSES], 0)) * SCALES[qs % 6][
        CLASSES
    ] << qs // 6
    if is_chroma:
        dc = levels[..., 0, 0] + quantised(
            HADAMARD @ predicted[..., 0, 0] @ HADAMARD, qs, QUANTISERS[qs % 6][0], 1
        )
        scaled[..., 0, 0] = (HADAMARD @ dc @ HADAMARD * SCALES[qs % 6][0] << qs // 6) >> 1
    return np.block([[inverse(block) for block in row] for row in scaled])


@given(st.integers(0, 99), st.integers(20, 40), st.integers(0, 29), st.integers(1, 2))
def test_si_macroblocks_follow_the_standard(seed, qp, qs, step):
    intra = x264_stream(48, 32, 1, seed=seed, qp=qp, cabac=0, psy=0, **{"8x8dct": 0})
    stream, addresses = as_si(intra, qs, lambda address: address % step == 0)
    before, blocks = (decode_all(one, blocks=True)[0].blocks for one in (intra, stream))
    assert addresses
    assert np.array_equal(blocks.intra_mode, before.intra_mode)
    for address in addresses:
        y, x = divmod(address, 3)
        for plane, size in enumerate((16, 8, 8)):
            area = np.s_[size * y : size * (y + 1), size * x : size * (x + 1)]
            expected = switched(
                blocks.prediction[plane][area], before.coefficients[plane][area], qs, plane > 0
            )
            assert np.array_equal(blocks.unfiltered[plane][area], expected)

"""Lossless macroblocks beside lossy ones, which no encoder that we have makes."""

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.parameter_sets import HIGH_444, SPS, sps_unit
from bitskip.bitstream.nal import START_CODE, split_units, unescape
from bitskip.bitstream.rbsp import BitSource
from tests.support.judges import ffmpeg_planes


def with_bypass(stream):
    """Its macroblocks of QP 0 become lossless. That changes their samples, but not the syntax."""
    sps, *rest = (unit.data for unit in split_units(stream))
    assert units.unit_type(sps) == units.SPS
    values = dict(SPS.parse(BitSource(unescape(sps), 8)))
    values |= {"profile_idc": HIGH_444, "qpprime_y_zero_transform_bypass_flag": 1}
    return sps_unit(values, {}) + b"".join(START_CODE + data for data in rest)


@pytest.mark.parametrize("qps", [[[0, 51]], [[51, 0]], [[0], [51]], [[51], [0]]])
def test_deblocking_changes_only_the_lossy_side(qps, each_instruction_set):
    """FFmpeg filters both sides, so it judges the lossy one."""
    is_lossless = np.kron(np.array(qps) == 0, np.ones((16, 16), bool))
    luma = np.where(is_lossless, 127, 128).astype(np.uint8)
    luma[is_lossless] += np.random.default_rng(0).integers(0, 8, 256, np.uint8)
    choices = bitskip.Choices(qp=qps, intra_sizes=[False, False, True])
    stream = with_bypass(bitskip.encode(luma, profile="high", frame_decision=lambda frame: choices))
    (ours,), ((theirs, *_),) = bitskip.decode(stream, blocks=True), ffmpeg_planes(stream)
    unfiltered = ours.blocks.unfiltered[0]
    assert ours.blocks.qp[::4, ::4].tolist() == qps
    assert np.array_equal(ours.y, np.where(is_lossless, unfiltered, theirs))
    assert (ours.y != unfiltered).any(), "the edge was not filtered at all"

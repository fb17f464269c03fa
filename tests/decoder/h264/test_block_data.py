import io

import av
import numpy as np
import pytest

from bitskip.picture.blocks import BlockType
from bitskip.picture.errors import OptionError
from tests.support.decoding import Recorder, decode_all
from tests.support.shared import SHARED, needs_shared
from tests.support.tiny import Tiny
from tests.support.x264 import x264_stream

OPTIONS = {"count": 10, "b_adapt": 0, "crf": 20, "partitions": "all", "weightp": 2}


def ffmpeg_frames(stream):
    with av.open(io.BytesIO(stream), format="h264") as container:
        video = container.streams.video[0]
        video.codec_context.options = {"export_side_data": "mvs+venc_params"}
        return list(container.decode(video))


@pytest.mark.parametrize("direct", ["spatial", "temporal"])
def test_vectors_and_qp_equal_ffmpegs_side_data(direct):
    stream = x264_stream(96, 64, direct=direct, **OPTIONS)
    compared = 0
    for ours, theirs in zip(decode_all(stream, blocks=True), ffmpeg_frames(stream), strict=True):
        assert np.array_equal(ours.blocks.qp[::4, ::4], theirs.side_data["VIDEO_ENC_PARAMS"].qp_map())
        covered = np.zeros(ours.blocks.references.shape, bool)
        for motion in theirs.side_data.get("MOTION_VECTORS") or ():
            x, y, which = (
                (motion.dst_x - motion.w // 2) // 4,
                (motion.dst_y - motion.h // 2) // 4,
                motion.source > 0,
            )
            covered[y : y + motion.h // 4, x : x + motion.w // 4, int(which)] = True
            if ours.blocks.references[y, x, int(which)] >= 0:
                assert ours.blocks.vectors[y, x, int(which)].tolist() == [motion.motion_x, motion.motion_y]
                compared += 1
        assert covered[ours.blocks.references >= 0].all()
    assert compared > 300


@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv420p10le", "gray"])
def test_prediction_and_residual_add_up(pixel_format, each_instruction_set):
    for frame in decode_all(x264_stream(pixel_format=pixel_format, no_deblock=1, **OPTIONS), blocks=True):
        blocks = frame.blocks
        for plane, *parts in zip(
            frame.planes, blocks.prediction, blocks.residual, blocks.unfiltered, strict=True
        ):
            prediction, residual, unfiltered = parts
            assert np.array_equal(np.clip(prediction + residual, 0, 2**frame.depth - 1), unfiltered)
            assert np.array_equal(unfiltered, plane)


def test_unfiltered_is_before_deblocking():
    frame = decode_all(x264_stream(count=1, qp=40), blocks=["unfiltered"])[0]
    assert 0 < np.abs(frame.blocks.unfiltered[0] - frame.y).mean() < 4


def test_coefficients_and_bits_agree_with_the_trace():
    recorder = Recorder(trace=True)
    frames = decode_all(x264_stream(**OPTIONS), blocks=True, _observer=recorder)
    for frame in frames:
        elements = [
            one for unit in recorder.units if unit.frame == frame.coding.index for one in unit.elements
        ]
        sizes = sorted(one.value + 1 for one in elements if one.name == "coeff_abs_level_minus1")
        levels = np.concatenate([plane[plane != 0] for plane in frame.blocks.coefficients])
        assert sorted(np.abs(levels).tolist()) == sizes
        for address in range(12):
            bits = frame.blocks.bits[4 * (address // 4) :, 4 * (address % 4) :][:4, :4].sum()
            assert bits == sum(one.length for one in elements if one.macroblock == address)


def test_coefficients_lie_where_their_residual_is():
    blocks = decode_all(x264_stream(count=2, bframes=0, qp=30), blocks=True)[1].blocks
    has_levels, has_residual = (
        (planes[0] != 0).reshape(6, 8, 8, 8).any((1, 3)) for planes in (blocks.coefficients, blocks.residual)
    )
    is_inter = blocks.type[::2, ::2] >= BlockType.INTER
    assert has_levels[is_inter].any()
    assert np.array_equal(has_levels[is_inter], has_residual[is_inter])


def test_maps_of_a_known_picture():
    tiny = Tiny()
    blocks = decode_all(tiny.headers + tiny.idr(10) + tiny.intra(11, 1) + tiny.inter(12, 2, 2), blocks=True)[
        2
    ].blocks
    assert blocks.type[:, 0].tolist() == [BlockType.PCM] * 4 + [BlockType.INTER] * 4
    assert blocks.references[4, ::4].tolist() == [[1, -1], [0, -1], [0, -1], [0, -1]]
    assert np.all(blocks.vectors[4:] == [[0, -64], [0, 0]])
    assert np.all(blocks.partition == 16)
    assert np.all(blocks.intra_mode == -1)
    assert np.all(blocks.qp == 26)


def test_intra_modes_explain_the_prediction():
    blocks = decode_all(x264_stream(96, 64, 1, qp=20), blocks=True)[0].blocks
    cells = blocks.prediction[0].reshape(16, 4, 24, 4).transpose(0, 2, 1, 3)
    vertical, horizontal = cells[blocks.intra_mode == 0], cells[blocks.intra_mode == 1]
    assert len(vertical) and np.all(vertical == vertical[:, :1])
    assert len(horizontal) and np.all(horizontal == horizontal[:, :, :1])


@needs_shared
def test_blocks_that_abs_skips_use_dc():
    blocks = decode_all((SHARED / "vectors" / "abs" / "abs_qp40.abs").read_bytes(), blocks=True)[0].blocks
    assert blocks.abs_skipped.any()
    assert np.all(blocks.intra_mode[blocks.abs_skipped] == 2)
    assert np.all(blocks.partition[blocks.abs_skipped] == 4)


def test_only_what_is_asked_for_is_made():
    stream = x264_stream(34, 18, 1)
    assert decode_all(stream)[0].blocks is None
    blocks = decode_all(stream, blocks=["qp"])[0].blocks
    assert (blocks.qp.shape, blocks.vectors, blocks.residual) == ((8, 12), None, None)
    with pytest.raises(OptionError, match="no array 'motion'"):
        decode_all(stream, blocks=["motion"])

"""Records that no encoder would choose: written, parsed back, and judged by other decoders."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bitskip.bitstream.hevc.picture import LOSSLESS_FLAG, PCM_FLAG, QUARTERED_FLAG
from bitskip.bitstream.nal import split_units, unescape
from bitskip.picture.blocks import BlockType
from tests.support.hevc_records import RecordDrawer
from tests.support.hevc_streams import Witness, decode, draw_stream
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.libde265 import libde265_planes, needs_libde265

seeds = st.integers(0, 2**32)
not_both = st.sampled_from([{"tiles_enabled_flag": 0}, {"entropy_coding_sync_enabled_flag": 0}])


@pytest.mark.usefixtures("each_instruction_set")
@given(seeds, not_both, st.integers(0, 1))
def test_ffmpeg_agrees_wherever_it_can_judge(seed, layout, across):
    pps = layout | {"pps_cb_qp_offset": seed % 19 - 12, "pps_cr_qp_offset": seed % 7}
    stream, _ = draw_stream(seed, pps=pps, slice_loop_filter_across_slices_enabled_flag=across)
    witness = Witness()
    frames = decode(stream, _observer=witness)
    assume(not witness.features)
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


@needs_libde265
@given(seeds, not_both, st.booleans())
def test_libde265_agrees(seed, layout, has_borders):
    """It looks up the wrong slice for chroma SAO, so borders that stop the filters are drawn without that."""
    if has_borders:
        stream, _ = draw_stream(seed, pps=layout, slice_sao_chroma_flag=0)
    else:
        pps = layout | {
            "pps_loop_filter_across_slices_enabled_flag": 1,
            "loop_filter_across_tiles_enabled_flag": 1,
        }
        stream, _ = draw_stream(seed, pps=pps, slice_loop_filter_across_slices_enabled_flag=1)
    assert_same_pictures(decode(stream), libde265_planes(stream))


@given(seeds)
def test_the_parser_finds_the_record_that_was_written(seed):
    stream, record = draw_stream(seed)
    witness = Witness()
    blocks, cells = decode(stream, blocks=True, _observer=witness)[0].blocks, record.cells
    is_pcm = cells["flags"] & PCM_FLAG != 0
    assert witness.violations == []
    assert np.array_equal(blocks.type, np.where(is_pcm, BlockType.PCM, BlockType.INTRA))
    assert np.array_equal(
        blocks.partition[..., 1], (1 << cells["unit_log2"]) >> (cells["flags"] & QUARTERED_FLAG)
    )
    assert np.array_equal(blocks.transform_size, 1 << cells["transform_log2"])
    assert np.array_equal(blocks.intra_mode, np.where(is_pcm, -1, cells["luma_mode"].astype(int)))
    assert np.array_equal(blocks.chroma_mode, np.where(is_pcm, -1, cells["chroma_mode"].astype(int)))
    assert np.array_equal(blocks.qp, cells["qp"])
    drawer = RecordDrawer(None, record, 0)
    for y, x in 4 * np.argwhere(cells["coded"] & 1):
        cell = cells[y // 4, x // 4]
        log2 = int(cell["transform_log2"])
        found, written = (
            blocks.coefficients[0][y:, x:][: 1 << log2, : 1 << log2].ravel(),
            drawer.levels(0, x, y, log2),
        )
        if record.pps.sign_data_hiding_enabled_flag and not cell["flags"] & LOSSLESS_FLAG:
            found, written = abs(found), abs(written)  # parities were drawn too
        assert np.array_equal(found, written)


@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_prediction_and_residual_make_the_unfiltered_picture(seed):
    frame = decode(draw_stream(seed)[0], blocks=True)[0]
    blocks = frame.blocks
    for prediction, residual, unfiltered in zip(
        blocks.prediction, blocks.residual, blocks.unfiltered, strict=True
    ):
        assert np.array_equal((prediction + residual).clip(0, 255), unfiltered)
    assert (
        8 * (frame.coding.size - 60 * frame.coding.slices) * 0.9 < blocks.bits.sum() < 8 * frame.coding.size
    )


def test_only_the_arrays_that_were_asked_for_are_made():
    blocks = decode(draw_stream(1)[0], blocks=["qp", "residual"])[0].blocks
    assert {name for name, value in vars(blocks).items() if value is not None} == {
        "crop",
        "unit_size",
        "qp",
        "residual",
    }
    assert decode(draw_stream(1)[0])[0].blocks is None


@settings(max_examples=settings().max_examples // 5)
@given(seeds)
def test_the_trace_accounts_for_every_bit(seed):
    stream, witness = draw_stream(seed)[0], Witness(traces=True)
    assert_same_pictures(decode(stream, _observer=witness), decode(stream))
    for unit, report in zip(split_units(stream), witness.units, strict=True):
        assert "".join(element.bits for element in report.elements) == "".join(
            f"{byte:08b}" for byte in unescape(unit.data)
        )

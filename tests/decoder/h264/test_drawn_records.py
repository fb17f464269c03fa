"""Records drawn directly are written, parsed back, and decoded by every judge."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip import BlockType
from bitskip.conformance import reference
from tests.decoder.h264 import records as kinds
from tests.decoder.h264.record_streams import MAX_REFERENCES, RecordStream, Slice
from tests.decoder.h264.records import SHAPES, ZIGZAG_4X4, Drawer, Record
from tests.picture.textures import generators
from tests.support.judges import assert_same_pictures, ffmpeg_planes

TYPES = [BlockType.INTRA] * 3 + [
    BlockType.PCM,
    BlockType.INTER,
    BlockType.SKIP,
    BlockType.SKIP,
    BlockType.DIRECT,
]


@st.composite
def streams(draw, abs, inter, high, cabac=False, b_slices=False):
    rng, size = draw(generators), (draw(st.integers(1, 4)), draw(st.integers(1, 3)))
    depth = draw(st.sampled_from([8, 9, 10])) if high else 8
    offsets = rng.integers(-12, 13, 2).tolist() if high else [int(rng.integers(-12, 13))] * 2
    stream = RecordStream(size, depth, high, abs, draw(st.booleans()), offsets, cabac)
    for index in range(draw(st.integers(2, 5) if inter else st.integers(1, 2))):
        count = size[0] * size[1]
        # Above 8 bits FFmpeg filters I_PCM with another QP than the standard's, so those go unfiltered.
        pcm = depth == 8 or rng.random() < 0.3
        ends = sorted({count, *rng.integers(1, count + 1, rng.integers(3)).tolist()})
        slices = [
            Slice(
                length=end - start,
                qp=int(rng.integers(-6 * (depth - 8), 52)),
                reference_count=int(rng.integers(min(index, MAX_REFERENCES)) + 1)
                if inter and index and rng.random() < 0.85
                else 0,
                filter_idc=1 if pcm and depth > 8 else int(rng.choice([0, 0, 1, 2])),
                filter_offsets=rng.integers(-6, 7, 2).tolist(),
                cabac_init_idc=int(rng.integers(3)),
            )
            for start, end in itertools.pairwise([0, *ends])
        ]
        if b_slices and index:  # FFmpeg keeps one pair of lists for a co-located picture, so slices share it
            first, second = (rng.integers(min(index, MAX_REFERENCES), size=2) + 1).tolist()
            shared = {"reference_count": first, "second_count": second, "spatial_direct": rng.random() < 0.5}
            slices = [replace(piece, **shared) for piece in slices]
        stream.add_picture(slices, Drawer(rng, depth, high, draw(st.booleans()), pcm, cabac))
    return stream


def spread(blocks, size):
    """Blocks in raster order, laid out as a square."""
    across = round((blocks.size // size**2) ** 0.5)
    return blocks.reshape(across, across, size, size).swapaxes(1, 2).reshape(across * size, -1)


def expected_levels(record):
    luma, chroma = spread(record.luma, 8 if record.transform_8x8 else 4).copy(), record.chroma.copy()
    luma[::4, ::4] += record.luma_dc.reshape(4, 4)
    chroma[:, 0] = record.chroma_dc.flat
    return luma, spread(chroma[:4], 4), spread(chroma[4:], 4)


def assert_parsed_back(frame, records, lists, abs):
    blocks = frame.blocks
    for address, record in enumerate(records):
        y, x = divmod(address, frame.width // 16)
        cells = np.s_[4 * y : 4 * y + 4, 4 * x : 4 * x + 4]
        skipped = (record.abs_skipped >> np.arange(16) & 1).reshape(4, 4).astype(bool)
        assert (blocks.type[cells] == TYPES[record.kind]).all()
        assert np.array_equal(blocks.abs_skipped[cells], skipped & abs)
        if record.kind == kinds.I_PCM:
            continue
        assert (blocks.qp[cells] == record.qp - 6 * (frame.depth - 8)).all()
        for plane, levels in zip(blocks.coefficients, expected_levels(record), strict=True):
            size = len(levels)
            assert np.array_equal(plane[size * y :, size * x :][:size, :size], levels)
        if record.kind < kinds.I_PCM:
            modes = (
                record.intra_16x16_mode
                if record.kind == kinds.I_16X16
                else np.where(skipped, kinds.DC, record.modes)
            )
            assert (blocks.intra_mode[cells] == modes).all()
            assert (blocks.chroma_mode[cells] == record.chroma_mode).all()
        else:
            shapes = record.sub_shapes if record.shape == kinds.SHAPE_8X8 else [record.shape] * 4
            if not record.direct_quadrants:
                assert np.array_equal(
                    blocks.partition[cells][::2, ::2].reshape(4, 2), 4 * np.array(SHAPES)[shapes]
                )
            for which, pictures in enumerate(lists[address]):
                assert np.array_equal(blocks.vectors[cells][:, :, which], record.vectors[which])
                expected = np.take([*pictures, -1], record.references[which])
                assert np.array_equal(blocks.references[cells][::2, ::2, which], expected)


def judge(stream, with_reference_model):
    assert_same_pictures(ffmpeg_planes(stream.standard), stream.pictures)
    for data, abs in [(stream.standard, False), (stream.in_abs_order, True)][: 1 + stream.abs]:
        frames = list(bitskip.decode(data, threads=1, blocks=True))
        assert_same_pictures(frames, stream.pictures)
        for index, (frame, records) in enumerate(zip(frames, stream.records, strict=True)):
            assert_parsed_back(frame, records, stream.lists[index], abs)
        if with_reference_model:
            assert_same_pictures(list(reference.decode(data)), stream.pictures)
    if stream.abs:
        assert_same_pictures(ffmpeg_planes(bitskip.convert(stream.in_abs_order)), stream.pictures)


@pytest.mark.parametrize("abs", [False, True], ids=["standard", "abs"])
@given(data=st.data())
def test_baseline_intra(abs, data):
    judge(data.draw(streams(abs, inter=False, high=False)), with_reference_model=True)


@given(st.booleans().flatmap(lambda abs: streams(abs, inter=False, high=True)))
def test_high_intra(stream):
    judge(stream, with_reference_model=False)


@pytest.mark.usefixtures("each_instruction_set")
@given(st.data(), st.booleans(), st.booleans())
def test_inter(data, abs, high):
    judge(data.draw(streams(abs, inter=True, high=high)), with_reference_model=False)


@given(st.booleans().flatmap(lambda inter: streams(False, inter, high=True, cabac=True)))
def test_cabac(stream):
    judge(stream, with_reference_model=False)


@given(st.booleans().flatmap(lambda cabac: streams(False, True, True, cabac, b_slices=True)))
def test_b_slices(stream):
    judge(stream, with_reference_model=False)


def test_deep_pcm_is_filtered_with_qpy_zero():
    """8.7.2.2: the mean of 51 and 0 gives an alpha of 60, which lets a step of 40 be smoothed."""
    records = iter(
        [Record(kinds.I_16X16, 63, intra_16x16_mode=kinds.DC), Record(kinds.I_PCM, 63, pcm=np.full(384, 552))]
    )
    stream = RecordStream((2, 1), depth=10, high=True)
    stream.add_picture([Slice(2, qp=51)], lambda *_: next(records))
    (frame,) = bitskip.decode(stream.standard)
    assert frame.y[0, 14:18].tolist() == [512, 522, 542, 552]


def every_cavlc_code():
    """Blocks in scan order, each with the nC to code it under, that between them use every code of 9.2."""
    for count, total, ones in itertools.product((0, 2, 4, 8), range(17), range(4)):  # coeff_token
        if ones <= total:
            yield count, [2] * (total - ones) + [-1] * ones
    for total in range(1, 16):  # total_zeros
        for zeros in range(17 - total):
            yield 0, [0] * zeros + [1] * total
    for left in range(1, 15):  # run_before
        for run in range(left + 1):
            yield 0, [0] * (left - run) + [1] + [0] * run + [-1]
    for suffix_length, ramp in enumerate(
        ([], [2], [4], [7, 4], [13, 7, 4], [25, 13, 7, 4], [49, 25, 13, 7, 4])
    ):
        for prefix, sign in itertools.product(range(17), (1, -1)):  # level_prefix, and either escape
            yield 0, [sign * ((prefix << suffix_length) // 2 + 2), *ramp]


def test_every_cavlc_table():
    """Each macroblock is a slice, so the second block's nC is the number of levels in the first."""
    chroma_dc = itertools.cycle(itertools.product((0, 1, -2), repeat=4))
    records = []
    for count, scan in every_cavlc_code():
        record = Record(
            kinds.I_4X4, qp=0, pattern=0x11, chroma_dc=np.array([next(chroma_dc), next(chroma_dc)])
        )
        record.luma[:count] = 1
        record.luma[16 + np.array(ZIGZAG_4X4[: len(scan)], int)] = scan
        records.append(record)
    records += [Record(kinds.I_4X4, qp=0) for _ in range(-len(records) % 32)]
    stream, remaining = RecordStream((32, len(records) // 32)), iter(records)
    stream.add_picture([Slice(1, qp=0)] * len(records), lambda *_: next(remaining))
    judge(stream, with_reference_model=True)

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.cavlc import tables as cavlc_tables
from bitskip.bitstream.h264.headers.levels import Demand, level_of, lowest_level
from bitskip.bitstream.h264.headers.parameter_sets import PPS, SPS
from bitskip.bitstream.h264.headers.scaling_lists import DEFAULT_LISTS, scaling_lists
from bitskip.bitstream.h264.headers.slice_header import SliceHeaderParser, build_slice_header
from bitskip.bitstream.h264.headers.vui import VUI, display_of, vui_of
from bitskip.bitstream.nal import split_units, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Display
from tests.support.x264 import x264_stream

ratios = st.none() | st.builds(Fraction, st.integers(1, 65535), st.integers(1, 65535))
codes = st.integers(0, 255)


def bits_read(source):
    return BitSource(source.rbsp).peek(source.position), source.position


def test_x264s_headers_are_built_again_bit_for_bit():
    stream = x264_stream(
        weightp=2, cqm4iy="9," * 15 + "20", b_adapt=0, nal_hrd="vbr", vbv_maxrate=99, vbv_bufsize=99
    )
    sets = {}
    for unit in split_units(stream):
        kind, rbsp = unit.data[0] & 31, unescape(unit.data)
        if kind in (7, 8):
            syntax = SPS if kind == 7 else PPS
            sets[kind] = syntax.parse(BitSource(rbsp, 8), sequence_sets={})
            assert syntax.build(sets[kind], sequence_sets={}).to_rbsp() == rbsp[1:]
        elif kind in (1, 5):
            source = BitSource(rbsp)
            built = build_slice_header(
                SliceHeaderParser(lambda _: (sets[7], sets[8])).parse(source), sets[7], sets[8]
            )
            assert (built.value, built.length) == bits_read(source)


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from([SPS, PPS]), st.sampled_from([b"", b"\x64\0\x1e"]), st.randoms(use_true_random=True))
def test_any_bits_are_refused_or_survive_a_round_trip(syntax, start, random):
    rbsp = start + bytes(random.getrandbits(8) | random.getrandbits(8) for _ in range(300))
    source = BitSource(rbsp)
    try:
        header = syntax.parse(source, sequence_sets={})
    except StreamError as error:
        assert error.element
        return
    if not source.violations:
        again = BitSource(syntax.build(header, sequence_sets={}).to_rbsp())
        assert syntax.parse(again, sequence_sets={}) == header


@given(st.builds(Display, ratios, ratios, st.booleans(), codes, codes, codes, st.integers(0, 5)))
def test_display_goes_through_the_vui(display):
    assert display_of(VUI.parse(BitSource(VUI.build(vui_of(display)).to_rbsp()))) == display


def test_scaling_lists_fall_back_as_in_table_7_2():
    absent, nines = (
        Header(scaling_list_present_flag=0),
        Header(scaling_list_present_flag=1, delta_scale=[1, -9]),
    )
    default = Header(scaling_list_present_flag=1, delta_scale=[-8])
    sps = Header(
        seq_scaling_matrix_present_flag=1, scaling_lists=[nines, absent, default, *[absent] * 4, nines]
    )
    expected = ((9,) * 16, (9,) * 16, *DEFAULT_LISTS[2:6], *(DEFAULT_LISTS[6], (9,) * 64) * 3)
    assert scaling_lists(sps, Header(pic_scaling_matrix_present_flag=0)) == expected
    pps = Header(pic_scaling_matrix_present_flag=1, scaling_lists=[absent] * 8)
    assert scaling_lists(sps, pps) == ((9,) * 16,) * 3 + expected[3:]
    assert scaling_lists(Header(seq_scaling_matrix_present_flag=0), pps) == DEFAULT_LISTS


@pytest.mark.parametrize(
    "demand, name",
    [
        (Demand(11, 9, fps=15), "1"),
        (Demand(22, 18, fps=30, bitrate=1e6), "2"),
        (Demand(120, 68, fps=30, dpb_frames=4), "4"),
        (Demand(120, 68, fps=30, dpb_frames=5), "5"),
        (Demand(120, 68, fps=60), "4.2"),
        (Demand(256, 1), "4"),
        (Demand(1056, 1), None),
    ],
)
def test_the_lowest_level(demand, name):
    assert getattr(lowest_level(demand), "name", None) == name


def test_level_1b_depends_on_the_profile():
    assert [level_of(*signal).name for signal in ((66, 11, 1), (100, 11, 1), (100, 9, 0))] == [
        "1b",
        "1.1",
        "1b",
    ]


@pytest.mark.parametrize(
    "table",
    [
        *cavlc_tables.COEFF_TOKEN_CODES,
        *cavlc_tables.TOTAL_ZEROS_CODES[1:],
        *cavlc_tables.RUN_BEFORE_CODES[1:],
    ],
    ids=range(38),
)
def test_no_cavlc_code_starts_another(table):
    pairs = [code.split(":") for code in table.split() if code != "-"]
    words = sorted(f"{int(value):0{length}b}" for length, value in pairs)
    assert not any(later.startswith(earlier) for earlier, later in pairwise(words))

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bitskip.bitstream import markers, nal
from bitskip.picture.errors import UnsupportedError

awkward_bytes = st.lists(st.sampled_from([0, 0, 0, 1, 2, 3, 4, 255]), max_size=40).map(bytes)
payloads = awkward_bytes.map(lambda middle: b"\x65" + middle + b"\x80")


@pytest.mark.parametrize(
    "plain, escaped",
    [("000000", "00000300"), ("0000000001", "00000300000301"), ("000004", "000004"), ("800000", "80000003")],
)
def test_known_escapes(plain, escaped):
    assert nal.escape(bytes.fromhex(plain)).hex() == escaped


@given(awkward_bytes)
def test_escaping_hides_start_codes_and_is_undone(data):
    assert not re.search(rb"\0\0[\0-\2]", nal.escape(data))
    assert nal.unescape(nal.escape(data)) == data


@given(awkward_bytes, st.integers(-2, 45))
def test_markers_are_found_in_any_bytes(data, start):
    assert markers.unescape(data) == data.replace(b"\0\0\3", b"\0\0")
    end = re.compile(rb"\0\0[\0\1]").search(data, start)
    assert markers.end_of_unit(bytearray(data), start) == (end.start() if end else -1)


@given(st.lists(st.tuples(payloads, st.integers(0, 5))), st.integers(1, 50))
def test_units_are_found_in_chunks_of_any_size(units, size):
    stream = b"".join(nal.frame_unit(payload, False) + bytes(zeros) for payload, zeros in units)
    found = list(nal.units_in(stream[start : start + size] for start in range(0, len(stream), size)))
    assert [nal.unescape(unit.data) for unit in found] == [payload for payload, _ in units]
    assert all(stream[unit.offset :].startswith(unit.data) and not unit.stray_bytes for unit in found)


@given(payloads, st.data())
def test_a_bit_is_traced_back_to_its_byte(payload, data):
    index = data.draw(st.integers(0, len(payload) - 1))
    unit = nal.NalUnit(nal.escape(payload), 100)
    place = unit.byte_of(8 * index + 7) - 100
    assert nal.unescape(unit.data[: place + 1]) == payload[: index + 1]


def test_the_size_limit_counts_units_and_not_padding(monkeypatch):
    monkeypatch.setattr(nal, "MAX_NAL_SIZE", 100)
    assert len(list(nal.units_in([b"\0\0\1" + b"x" * 100, *[bytes(99)] * 9]))) == 1
    with pytest.raises(UnsupportedError, match="limit"):
        list(nal.NalSplitter().feed(b"\0\0\1" + b"x" * 103))

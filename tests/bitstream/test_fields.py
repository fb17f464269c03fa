"""Header fields and the compiled bit reader, judged by bitstring."""

import bitstring
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bitskip.bitstream.fields import Array, Extension, Syntax, When, flag, se, u, ue
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.terms import this
from bitskip.picture.errors import StreamError
from tests.bitstream.probe_reader import read_all

EXAMPLE = Syntax(
    "id" / ue(0, 31),
    "has_list" / flag(),
    When(this.has_list, "count" / ue(1, 8, default=1), "entries" / Array(this.count, se(-9, this.id))),
    Extension("extra" / u(3, default=this.id)),
)


def elements(bits):
    fixed = st.integers(1, 32).flatmap(lambda size: st.tuples(st.just(size), st.integers(0, 2**size - 1)))
    unsigned = st.tuples(st.just("ue"), st.integers(0, 2**bits - 2))
    signed = st.tuples(st.just("se"), st.integers(1 - 2 ** (bits - 1), 2 ** (bits - 1) - 1))
    return st.lists(fixed | unsigned | signed, min_size=1)


def packed(pairs):
    tokens = [f"{code if isinstance(code, str) else f'u{code}'}={value}" for code, value in pairs]
    return bitstring.Bits.from_string(", ".join([*tokens, "0b1"])).to_bytes()


@given(elements(32))
def test_fields_build_and_parse_what_bitstring_packs(pairs):
    fields = [{"ue": ue(), "se": se()}.get(code) or u(code) for code, _ in pairs]
    syntax = Syntax(*(f"field{index}" / field for index, field in enumerate(fields)))
    values = {f"field{index}": value for index, (_, value) in enumerate(pairs)}
    assert syntax.build(values).to_rbsp() == packed(pairs)
    assert syntax.parse(BitSource(packed(pairs))) == values


@given(elements(28))
def test_the_compiled_reader_reads_what_bitstring_packs(pairs):
    values, _, error = read_all(packed(pairs), [code for code, _ in pairs])
    assert (values, error) == ([value for _, value in pairs], None)


@given(st.binary(max_size=12), st.lists(st.sampled_from(["ue", "se", 1, 32]), min_size=97, max_size=300))
def test_the_compiled_reader_stays_in_its_buffer_and_its_ranges(data, codes):
    values, position, error = read_all(data, codes, limit=5)
    assert position <= 8 * len(data)
    assert all(abs(value) <= 5 for code, value in zip(codes, values, strict=True) if isinstance(code, str))
    assert error is not None


def test_the_first_fault_is_kept():
    error = read_all(packed([(3, 0), ("ue", 9), ("se", 7)]), [3, "ue", "se", 32], limit=5)[2]
    assert (error.element, error.bit, error.reason) == ("ue", 3, "9 is outside the range 0 to 5")


def test_what_is_left_out_has_its_default():
    assert EXAMPLE.complete({"id": 5}) == {"id": 5, "has_list": 0, "count": 1, "entries": None, "extra": 5}
    assert EXAMPLE.complete({"has_list": 1, "count": 2}).entries == [0, 0]
    assert EXAMPLE.build({"id": 5, "extra": 2}).length == EXAMPLE.build({"id": 5}).length + 3


@pytest.mark.parametrize(
    "pairs, element, bit, words",
    [
        ([("ue", 32)], "id", 0, "32 is outside the range 0 to 31"),
        ([("ue", 0), (1, 1), ("ue", 2), ("se", 0), ("se", 1)], "entries", 6, "-9 to 0"),
        ([("ue", 0), (1, 1)], "count", 2, "ends too early"),
        ([(32, 0), (32, 0), (32, 0)], "id", 0, "outside"),
    ],
)
def test_errors_name_the_element_and_the_bit(pairs, element, bit, words):
    with pytest.raises(StreamError, match=words) as caught:
        EXAMPLE.parse(BitSource(packed(pairs) + bytes(1)))
    assert (caught.value.element, caught.value.bit) == (element, bit)


@pytest.mark.parametrize("values", [{"id": 32}, {"id": -1}, {"extra": 8}])
def test_building_checks_ranges_too(values):
    with pytest.raises(StreamError, match="outside"):
        EXAMPLE.build(values)

"""The ABS rule, on edges worked out by hand."""

import numpy as np
import pytest

from tests.picture import probe_kernels as probe

LEFT, TOP = 1, 2


def place(above, beside, dtype=np.uint8):
    """A block with those neighbours. The corner and the samples above right must not count."""
    picture = np.full((5, 9), 255, dtype)
    picture[0, 1:5], picture[1:, 0] = above, beside
    return picture[1:, 1:]


def test_threshold_is_a_quarter_of_qstep():
    assert [probe.threshold(qp) for qp in (0, 9, 10, 24, 28, 32, 36, 40)] == [0, 0, 1, 3, 4, 7, 10, 16]


def test_a_deviation_equal_to_the_threshold_is_not_flat():
    assert not probe.flat(place(104, 96), LEFT | TOP, 28)
    assert probe.flat(place([104, 104, 104, 103], 96), LEFT | TOP, 28)


def test_nothing_is_flat_while_the_threshold_is_zero():
    assert not probe.flat(place(50, 50), LEFT | TOP, 9)
    assert probe.flat(place(50, 50), LEFT | TOP, 10)


@pytest.mark.parametrize("available", [0, LEFT, TOP, 15 - LEFT, 15 - TOP])
def test_both_sides_must_be_available(available):
    assert not probe.flat(place(50, 50), available, 51)


def test_ten_bits():
    assert probe.flat(place(1000, 969, np.uint16), LEFT | TOP, 40)
    assert not probe.flat(place(1000, 968, np.uint16), LEFT | TOP, 40)

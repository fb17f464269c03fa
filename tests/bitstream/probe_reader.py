import cython
from cython.cimports.bitskip.bitstream.fault import error_of
from cython.cimports.bitskip.bitstream.reader import (
    BitReader,
    has_failed,
    read_bits,
    read_se,
    read_ue,
    start_reading,
)

from bitskip.bitstream.nal import READ_PADDING, stop_bit_position


def read_all(rbsp, codes, limit=2**28):
    """Each code is "ue", "se" or a number of bits. Returns the values, the position and the error."""
    padded = rbsp + READ_PADDING
    state = cython.declare(BitReader)
    reader = cython.address(state)
    start_reading(reader, padded, 0, stop_bit_position(rbsp), cython.NULL)
    values = []
    for code in codes:
        if code == "ue":
            values.append(read_ue(reader, b"ue", limit))
        elif code == "se":
            values.append(read_se(reader, b"se", -limit, limit))
        else:
            values.append(read_bits(reader, code, b"u"))
    return values, reader.position, error_of(cython.address(reader.fault)) if has_failed(reader) else None

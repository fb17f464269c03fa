"""D.2.20: the decoded picture hash, the one SEI message that concerns decoding."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.fields import Array, Header, Syntax, When, u
from bitskip.bitstream.hevc import units
from bitskip.bitstream.nal import frame_unit
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.terms import this
from bitskip.picture.hevc.hashes import HASH_SIZES, MD5, plane_hash

PICTURE_HASH_TYPE = 132

PICTURE_HASH = Syntax(
    "hash_type" / u(8),
    When(
        lambda message: message.hash_type in HASH_SIZES,
        "picture_hash" / Array(this.planes, u(lambda message: 8 * HASH_SIZES[message.hash_type], 0, 2**128)),
    ),
)


def read_payload(source: BitSource, message: Header) -> None:
    if message.payload_type == PICTURE_HASH_TYPE and units.unit_type(source.rbsp) == units.SUFFIX_SEI:
        size = HASH_SIZES.get(source.peek(8), 0)
        message.update(PICTURE_HASH.parse(source, planes=1 if message.payload_size == 1 + size else 3))


def picture_hash_unit(planes: Iterable[NDArray[np.integer]], kind: int = MD5) -> bytes:
    """It follows the last slice of its picture."""
    bits = units.start_unit(units.SUFFIX_SEI)
    bits.put(PICTURE_HASH_TYPE, 8)
    bits.put(1 + 3 * HASH_SIZES[kind], 8)
    values = {"hash_type": kind, "picture_hash": [plane_hash(plane, kind) for plane in planes]}
    return frame_unit(PICTURE_HASH.build(values, bits, planes=3).to_rbsp())

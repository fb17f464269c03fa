"""D.3.19: the three kinds of decoded picture hash, of one plane before cropping."""

import binascii
import hashlib

import numpy as np

from bitskip.picture.memory import Array

MD5, CRC, CHECKSUM = range(3)
HASH_SIZES = {MD5: 16, CRC: 2, CHECKSUM: 4}


def plane_hash(plane: Array, kind: int) -> int:
    data = np.ascontiguousarray(plane, f"<u{plane.itemsize}").view(np.uint8)
    if kind == MD5:
        return int.from_bytes(hashlib.md5(data.data, usedforsecurity=False).digest(), "big")
    if kind == CRC:
        # The standard starts from 0xFFFF and appends 16 zeros, which comes to starting from this.
        return binascii.crc_hqx(data.data, 0x1D0F)
    rows, columns = ((places ^ places >> 8).astype(np.uint8) for places in map(np.arange, plane.shape))
    return int((data ^ rows[:, None] ^ columns.repeat(plane.itemsize)).sum(dtype=np.uint32))

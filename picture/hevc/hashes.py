"""D.3.19: the three kinds of decoded picture hash, of one 8-bit plane before cropping."""

import binascii
import hashlib

import numpy as np
from numpy.typing import NDArray

MD5, CRC, CHECKSUM = range(3)
HASH_SIZES = {MD5: 16, CRC: 2, CHECKSUM: 4}


def plane_hash(plane: NDArray[np.uint8], kind: int) -> int:
    if kind == MD5:
        return int.from_bytes(hashlib.md5(plane.tobytes(), usedforsecurity=False).digest(), "big")
    if kind == CRC:
        # The standard starts from 0xFFFF and appends 16 zeros, which comes to starting from this.
        return binascii.crc_hqx(plane.tobytes(), 0x1D0F)
    rows, columns = ((places ^ places >> 8).astype(np.uint8) for places in map(np.arange, plane.shape))
    return int((plane ^ rows[:, None] ^ columns).sum(dtype=np.uint32))

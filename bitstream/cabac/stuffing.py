"""H.264 7.4.2.10 and HEVC 9.3.2.5: a picture with many bins for its size is padded."""

CABAC_ZERO_WORD = b"\0\0\3"


def zero_words(bins: int, size: int, raw_bits: int) -> bytes:
    """Slices may hold 32/3 bins a byte, and one more for each 32 bits of the raw picture."""
    needed = -(-3 * (32 * bins - raw_bits) // 1024)
    return CABAC_ZERO_WORD * -(-(needed - size) // len(CABAC_ZERO_WORD))

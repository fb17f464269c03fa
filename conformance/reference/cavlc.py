"""9.2: the coefficient levels of one block.

The stream gives how many levels are not zero, then their values from the highest frequency down, and last
the runs of zeros between them.
"""

from bitstring import Reader

from bitskip.conformance.reference import codes
from bitskip.conformance.reference.headers import leading_zeros, u
from bitskip.picture.errors import StreamError

LONGEST_CODE = 16


def read_block(bits: Reader, totals: dict[tuple[int, int], int], x: int, y: int, first: int) -> list[int]:
    """A 4x4 block's 16 levels in scan order. `first` is 1 where its DC level is sent elsewhere."""
    # 9.2.1: the blocks to the left and above tell how many levels to expect, and so which code suits.
    known = [totals[place] for place in ((x - 4, y), (x, y - 4)) if place in totals]
    expected = (sum(known) + 1) // 2 if len(known) == 2 else sum(known)
    tokens = codes.COEFF_TOKEN[(expected >= 2) + (expected >= 4) + (expected >= 8)]
    return [0] * first + read_levels(bits, 16 - first, tokens, codes.TOTAL_ZEROS)


def read_chroma_dc(bits: Reader) -> list[int]:
    return read_levels(bits, 4, codes.CHROMA_DC_COEFF_TOKEN, codes.CHROMA_DC_TOTAL_ZEROS)


def read_levels(bits: Reader, size: int, tokens: codes.Code, total_zeros: dict[int, codes.Code]) -> list[int]:
    """7.3.5.3.2."""
    total, trailing_ones = divmod(read_code(bits, tokens), 4)
    values = read_values(bits, total, trailing_ones)
    zeros_left = read_code(bits, total_zeros[total]) if 0 < total < size else 0

    levels = [0] * (size - total - zeros_left)  # from the highest frequency down
    for count, value in enumerate(values, 1):
        if count == total or zeros_left <= 0:
            run = zeros_left
        else:
            run = read_code(bits, codes.RUN_BEFORE[min(zeros_left, 7)])
        levels += [value] + [0] * run
        zeros_left -= run
    if len(levels) > size:
        raise StreamError(f"a block of {size} has {len(levels)} coefficients")
    return levels[::-1]


def read_values(bits: Reader, total: int, trailing_ones: int) -> list[int]:
    """9.2.2: up to three of +-1, by sign alone; then Golomb codes whose suffix grows with the levels."""
    values = [1 - 2 * u(bits, 1) for _ in range(trailing_ones)]
    suffix_length = 1 if total > 10 and trailing_ones < 3 else 0
    while len(values) < total:
        code = read_level_code(bits, suffix_length)
        magnitude = code // 2 + 1
        if len(values) == trailing_ones < 3:
            magnitude += 1  # had it been 1, it would have been a trailing one
        values.append(-magnitude if code % 2 else magnitude)

        suffix_length = max(suffix_length, 1)
        if magnitude > 3 << (suffix_length - 1) and suffix_length < 6:
            suffix_length += 1
    return values


def read_level_code(bits: Reader, suffix_length: int) -> int:
    """9.2.2.1: long prefixes are escapes to longer suffixes."""
    prefix = leading_zeros(bits)
    if prefix == 14 and suffix_length == 0:
        return 14 + u(bits, 4)
    if prefix < 15:
        return (prefix << suffix_length) + u(bits, suffix_length)
    if prefix > 19:
        raise StreamError("a level is too large for 8-bit samples")
    first_escaped = 15 << max(suffix_length, 1)
    return first_escaped + (1 << (prefix - 3)) - 4096 + u(bits, prefix - 3)


def read_code(bits: Reader, code: codes.Code) -> int:
    """Takes bits until they spell a word of the code."""
    ahead = bits.peek_bits(min(LONGEST_CODE, bits.remaining)).bin
    for length in range(1, len(ahead) + 1):
        if ahead[:length] in code:
            bits.pos += length
            return code[ahead[:length]]
    raise StreamError(f"no code word starts the bits {ahead}")

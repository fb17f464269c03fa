"""H.264 9.3.4, HEVC 9.3.4.4: the arithmetic encoding engine.

It holds no bits back, but carries into written bytes.
"""

import cython
from cython.cimports.bitskip.bitstream.cabac.encoding import ArithmeticEncoder


def start_encoding(engine: ArithmeticEncoder) -> None:
    engine.low = engine.held = 0
    engine.range = 510


def release_bytes(engine: ArithmeticEncoder) -> None:
    while engine.held >= 8:
        top = engine.low >> (engine.held + 1)
        engine.low -= top << (engine.held + 1)
        engine.held -= 8
        end = engine.data + engine.size
        engine.size += 1
        end[0] = top & 255
        while top > 255:  # the interval never reaches 1, so this stops inside the code word
            end -= 1
            top = end[0] + 1
            end[0] = top & 255


def shift_low(engine: ArithmeticEncoder, count: int) -> None:
    engine.low <<= count
    engine.held += count


def encode_bypass(engine: ArithmeticEncoder, count: int, value: int) -> None:
    """Up to 32 bins, the first one highest."""
    shift_low(engine, count)
    engine.low += cython.cast(cython.ulonglong, engine.range) * value
    engine.bins += count
    if engine.held >= 16:
        release_bytes(engine)


def encode_terminate(engine: ArithmeticEncoder, value: bool) -> None:
    """A 1 ends the code word with a stop bit and zeros up to a byte boundary, and starts the next."""
    engine.range -= 2
    engine.bins += 1
    if value:
        engine.low = (engine.low + engine.range) | 1
        shift_low(engine, 9 + (-(engine.held + 9) & 7))
        engine.range = 510
    elif engine.range < 256:
        engine.range <<= 1
        shift_low(engine, 1)
    release_bytes(engine)

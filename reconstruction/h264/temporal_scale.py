"""How far a B picture lies between two references, for temporal direct prediction and implicit weights."""

from bitskip.reconstruction.h264.pictures import Reference

UNSCALED = 256


def _clip(value: int, limit: int) -> int:
    return max(-limit, min(value, limit - 1))


def distance_scale(order_count: int, first: Reference, second: Reference) -> int:
    """8.4.1.2.3: DistScaleFactor."""
    whole = _clip(second.order_count - first.order_count, 128)
    if whole == 0 or first.long_term_index is not None:
        return UNSCALED
    inverse = int((16384 + abs(whole) // 2) / whole)
    return _clip((_clip(order_count - first.order_count, 128) * inverse + 32) >> 6, 1024)


def implicit_weight(order_count: int, first: Reference, second: Reference) -> int:
    """8.4.3: w1, out of 64."""
    weight = distance_scale(order_count, first, second) >> 2
    is_short_term = first.long_term_index is None and second.long_term_index is None
    return (
        weight if is_short_term and first.order_count != second.order_count and -64 <= weight <= 128 else 32
    )

"""For your own property tests: Hypothesis strategies, and the judges that `bitskip fuzz` uses.

@given(clips(), options(frame_decision=mine))
def test_mine_keeps_in_step(clip, drawn):
    assert_round_trip(clip, drawn)
"""

from bitskip.conformance.extras import require_extra

require_extra("fuzz", "hypothesis")

from bitskip.conformance.fuzzing.round_trip import RoundTrip, RoundTripError, assert_round_trip  # noqa: E402
from bitskip.conformance.fuzzing.strategies import clips, options  # noqa: E402

__all__ = ["RoundTrip", "RoundTripError", "assert_round_trip", "clips", "options"]

"""Short ways to encode, and to have the judges of `bitskip.testing` look at the result."""

from bitskip import Options
from bitskip.conformance.fuzzing import round_trip
from bitskip.conformance.fuzzing.pictures import CONTENTS, moved, picture
from bitskip.conformance.fuzzing.round_trip import stream_of

__all__ = ["CONTENTS", "judge", "moved", "packets_of", "picture", "stream_of", "total"]


def packets_of(frames, **options):
    return round_trip.encoded(frames, Options(**options))


def total(packets, counter):
    return sum(packet.counters[counter] for packet in packets)


def judge(packets, abs=False):
    """FFmpeg must be among the judges. Gives our frames."""
    trip = round_trip.judge(packets, len(packets))
    assert round_trip.FFMPEG in trip.judges
    assert (trip.codec == "abs") == abs
    return trip.frames

"""Short ways to run `Decoder` over a whole stream."""

from bitskip.decoder.codec import Observer
from bitskip.decoder.stream import Decoder
from bitskip.picture.errors import StreamError


class Recorder(Observer):
    def __init__(self, trace=False):
        self.wants_units = trace
        self.violations, self.features, self.units = [], [], []

    def traces(self, frame):
        return True

    def unit(self, report):
        self.units.append(report)

    def violation(self, error):
        self.violations.append(str(error))

    def feature(self, name):
        self.features.append(name)


def decode_until_error(stream, **options):
    """The frames, and the error that ended them or None."""
    frames = []
    with Decoder(**{"threads": 1} | options) as decoder:
        try:
            frames.extend(decoder.decode(stream))
            frames.extend(decoder.flush())
        except StreamError as error:
            return frames, error
    return frames, None


def decode_all(stream, **options):
    frames, error = decode_until_error(stream, **options)
    if error:
        raise error
    return frames


def violations_in(stream, **options):
    recorder = Recorder()
    decode_all(stream, _observer=recorder, **options)
    return recorder.violations

"""Frames go into an Encoder, and its bytes into a Decoder, in any interleaving and any pieces."""

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import bitskip
from bitskip import testing
from tests.encoder.h264.clips import CONTENTS, judge, moved, picture, stream_of
from tests.support.judges import assert_same_pictures


class Pipeline(RuleBasedStateMachine):
    @initialize(options=testing.options(codec="h264"), seed=st.integers(0, 99), threads=st.integers(1, 3))
    def start(self, options, seed, threads):
        self.options = vars(options)
        self.encoder = bitskip.Encoder(reconstruct=True, **self.options)
        self.twin, self.twins_packets = bitskip.Encoder(**self.options | {"threads": 1}), []
        self.decoder = bitskip.Decoder(threads=threads)
        self.rng = np.random.default_rng(seed)
        self.given, self.packets, self.decoded, self.sent = [], [], [], 0

    def feed(self, frame):
        self.given.append(frame)
        own = bitskip.Frame(*(samples.copy() for samples in frame.planes))
        self.packets += self.encoder.encode(own)
        self.twins_packets += self.twin.encode(frame)
        own.y[:] = 0  # a caller may reuse its arrays at once

    @rule(content=st.sampled_from(CONTENTS))
    def cut(self, content):
        self.feed(picture(self.rng, content, 40, 34))

    @precondition(lambda self: self.given)
    @rule(moves=st.booleans())
    def carry_on(self, moves):
        self.feed(moved(self.rng, self.given[-1]) if moves else self.given[-1])

    @precondition(lambda self: self.given)
    @rule()
    def offer_another_size(self):
        with pytest.raises(bitskip.MediaError, match="16x16 at 8 bits follows frames of 40x34"):
            self.encoder.encode(picture(self.rng, "flat", 16, 16))

    @rule()
    def flush_the_encoder(self):
        self.packets += self.encoder.flush()
        self.twins_packets += self.twin.flush()  # it empties the look-ahead, so it shows in the bytes
        assert len(self.packets) == len(self.given)

    @rule(size=st.integers(0, 8) | st.integers(0, 3000))
    def pass_bytes_on(self, size):
        chunk = stream_of(self.packets)[self.sent : self.sent + size]
        self.sent += len(chunk)
        self.decoded += self.decoder.decode(chunk)

    @invariant()
    def decoded_frames_are_the_first_reconstructions(self):
        expected = [packet.reconstruction for packet in sorted(self.packets, key=lambda one: one.index)]
        assert_same_pictures(self.decoded, expected[: len(self.decoded)])

    def teardown(self):
        if not hasattr(self, "encoder"):
            return
        with self.encoder, self.twin, self.decoder:
            self.flush_the_encoder()
            if self.given:
                self.pass_bytes_on(10**9)
                self.decoded += self.decoder.flush()
                assert_same_pictures(self.decoded, judge(self.packets, self.options["abs"]))
                assert stream_of(self.packets) == stream_of(self.twins_packets)


TestPipeline = Pipeline.TestCase
TestPipeline.settings = settings(stateful_step_count=20)


def test_a_closed_encoder_says_so():
    encoder = bitskip.Encoder()
    encoder.close()
    with pytest.raises(bitskip.BitskipError, match="closed"):
        encoder.encode(np.zeros((16, 16), np.uint8))


def test_samples_beyond_the_depth_are_refused():
    frame = picture(np.random.default_rng(0), "flat", 16, 16, depth=10)
    frame.v[3, 3] = 1024
    with pytest.raises(bitskip.MediaError, match="10-bit frame holds the sample value 1024"):
        bitskip.encode([frame])

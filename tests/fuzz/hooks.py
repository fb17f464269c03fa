"""Pictures, options and a user's decisions, well-formed or not, drawn from a fuzzer's bytes."""

import numpy as np

import bitskip
from bitskip.encoder import options as names
from bitskip.encoder.choices import Choices
from bitskip.encoder.frame_decision import MASKS, VECTOR_USES
from tests.picture.textures import texture

NONSENSE = (
    None,
    -1,
    9,
    2**70,
    1.5,
    float("nan"),
    True,
    "4",
    b"",
    [],
    [[0], [0, 1]],
    {},
    [None],
    np.zeros((0, 0)),
)


class Draws:
    """Reads choices off the bytes, and starts over when they run out."""

    def __init__(self, data):
        self.data, self.position = data or b"\0", -1

    def below(self, limit):
        self.position += 1
        return self.data[self.position % len(self.data)] % limit

    def one_of(self, *values):
        return values[self.below(len(values))]

    def rarely(self):
        return self.below(64) == 63

    def generator(self):
        return np.random.default_rng([self.below(256), self.below(256)])


def draw_frames(draws):
    """Windows that move over a texture, which is sometimes replaced."""
    width, height, depth = 2 + 2 * draws.below(28), 2 + 2 * draws.below(20), draws.one_of(8, 8, 8, 10)
    frames, scene = [], None
    for _ in range(1 + draws.below(4)):
        if scene is None or draws.below(4) == 3:
            rng = draws.generator()
            scene = [texture(rng, 64, 80, depth) for _ in range(3)]
        y, u, v = (plane[draws.below(12) :, draws.below(12) :] for plane in scene)
        chroma = np.s_[: height // 2, : width // 2]
        frames.append(bitskip.Frame(y[:height, :width], u[chroma], v[chroma], depth))
    return frames


def draw_options(draws, frame):
    codec, lowest_qp = draws.one_of("h264", "h264", "h264", "hevc"), -6 * (frame.depth - 8)
    options = {
        "codec": codec,
        "preset": draws.one_of(*names.PRESETS),
        "qp": lowest_qp + draws.below(52 - lowest_qp),
        "slices": 1 + draws.below(3),
        "threads": 1 + draws.below(2),
        "deblock": draws.one_of(True, False),
        "intra_decision": draws.one_of(None, *names.INTRA_DECISIONS[codec]),
        "frame_decision": draws.one_of(None, *[lambda frame: draw_choices(draws, frame, codec)] * 3),
    }
    if codec == "h264":
        options |= {
            "abs": draws.one_of(False, True),
            "profile": draws.one_of(None, "high10", "high" if frame.depth == 8 else None),
            "bitrate": draws.one_of(None, None, None, 0.001, 40, 1e6),
            "keyint": draws.one_of(None, 0, 1, 2),
            "refs": draws.one_of(None, 1, 2, 16),
            "range": draws.one_of(None, 1, 7, 40),
            "me": draws.one_of(None, *names.MOTION_SEARCHES),
            "inter_decision": draws.one_of(None, *names.INTER_DECISIONS),
            "block_decision": draws.one_of(None, None, lambda block: draw_modes(draws)),
        }
        if options["frame_decision"] and options["block_decision"]:
            options["threads"] = 1
    return bitskip.Options(**options)


def draw_grid(draws, frame, size):
    if draws.rarely():
        return draws.below(9), draws.below(9)
    return draws.one_of((), (-(-frame.height // size), -(-frame.width // size)))


def draw_choices(draws, frame, codec):
    if draws.rarely():
        return draws.one_of(*NONSENSE)
    rng = draws.generator()
    low, high = (-20, 70) if draws.rarely() else (-6 * (frame.depth - 8), 52)
    qps = rng.integers(low, high, draw_grid(draws, frame, 16))
    choices = draws.one_of({"qp": qps}, {"qp_offset": qps - 25.5})
    choices["lambda_scale"] = 2 ** rng.uniform(-4, 4, draw_grid(draws, frame, 16))
    choices["kind"] = draws.one_of("I", "P" if codec == "h264" else "I")
    if codec == "h264":
        cells = draw_grid(draws, frame, draws.one_of(16, 8, 4, 1))
        choices["vectors"] = rng.choice([0, 1, -7.5, 300, -np.inf, np.nan], (*cells, 2))
    for name, size, count in MASKS[codec]:
        choices[name] = rng.random((*draw_grid(draws, frame, size), count)) < draws.one_of(0.5, 0.15, 0, 1)
    for name in list(choices):
        choices[name] = draws.one_of(*NONSENSE) if draws.rarely() else draws.one_of(choices[name], None)
    return Choices(**choices, vector_use=draws.one_of(*VECTOR_USES))


def draw_modes(draws):
    if draws.rarely() and draws.rarely():
        return draws.one_of(*NONSENSE)
    return [draws.below(9) for _ in range(draws.below(4))]

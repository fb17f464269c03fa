import numpy as np
import pytest

import bitskip


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qp": 52}, "qp must be a whole number from -12 to 51, not 52"),
        ({"qp": 28.0}, "qp must be a whole number"),
        ({"qp": None}, "qp must be a whole number"),
        ({"qp": -1, "profile": "high"}, "from 0 to 51 in the high profile"),
        ({"refs": 17}, "refs must be a whole number from 1 to 16"),
        ({"slices": True}, "slices must be a whole number"),
        ({"abs": "yes"}, "abs must be true or false"),
        ({"bitrate": float("nan")}, "bitrate must be above 0"),
        ({"preset": "best"}, "preset must be one of fast, medium, slow, reference"),
        ({"intra_decision": "satd"}, "intra_decision must be one of full, joint"),
        ({"me": ["full"]}, "me must be one of"),
        ({"frame_decision": "mine.py:decide"}, "must be a function"),
        ({"codec": "hevc", "abs": True}, "abs applies to H.264 only"),
        ({"codec": "hevc", "variation_threshold": 0}, "variation_threshold applies to H.264 only"),
        ({"codec": "hevc", "keyint": 0}, "all intra"),
        ({"quality": 3}, "there is no option 'quality'"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(bitskip.OptionError, match=message):
        bitskip.Encoder(**options)


def test_keywords_change_the_options_given():
    with bitskip.Encoder(bitskip.Options(qp=np.int64(30), abs=True), slices=2) as encoder:
        assert encoder.options == bitskip.Options(qp=30, abs=True, slices=2)
        assert type(encoder.options.qp) is int

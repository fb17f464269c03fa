"""The registry of methods and their parameters."""

import pytest

import bitskip
from bitskip.encoder.methods import METHODS, Method
from tests.encoder.h264.clips import judge, packets_of, stream_of, total
from tests.support.scene import scene

FRAMES = scene(64, 48, 3)


def test_a_new_method_is_its_file_and_one_line(monkeypatch):
    with pytest.raises(bitskip.OptionError, match="me must be one of full, diamond"):
        bitskip.Options(me="hexagon")
    monkeypatch.setitem(METHODS["me"], "hexagon", Method("examples.hexagon_search", "Hexagon"))
    walking, still = (packets_of(FRAMES, me="hexagon", params={"hexagon_steps": steps}) for steps in (16, 0))
    judge(walking)
    assert total(walking, "sads") > total(still, "sads") > 0


def test_no_two_methods_are_the_same():
    for option, methods in METHODS.items():
        runs = [packets_of(FRAMES, preset="reference", range=4, **{option: name}) for name in methods]
        assert len({repr([packet.counters for packet in run]) for run in runs}) == len(runs)


@pytest.mark.parametrize(
    ("options", "params"),
    [
        ({"intra_decision": "edge"}, {"edge_luma_threshold": 9000}),
        ({"intra_decision": "variation"}, {"variation_threshold": 9000}),
        ({"intra_decision": "variation"}, {"try_most_probable": 1}),
        ({"intra_decision": "edge-chroma"}, {"block_margin": 200}),
        ({"me": "mvfast-reuse"}, {"low_motion": 900, "medium_motion": 900}),
        ({"inter_decision": "classes"}, {"high_shift": 0, "low_shift": 100}),
        ({}, {"block_margin": 200}),
        ({}, {"p.search_bits": 900}),
        ({"crf": 25}, {"tree_strength": 0}),
    ],
    ids=str,
)
def test_a_parameter_reaches_its_method(options, params):
    assert stream_of(packets_of(FRAMES, params=params, **options)) != stream_of(packets_of(FRAMES, **options))


def test_a_threshold_is_the_same_as_a_flag_and_as_a_parameter():
    options = {"intra_decision": "variation"}
    assert stream_of(packets_of(FRAMES, variation_threshold=900, **options)) == stream_of(
        packets_of(FRAMES, params={"variation_threshold": 900}, **options)
    )


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"block_margn": 1}, "no parameter 'block_margn'; did you mean block_margin"),
        ({"low_motion": 1}, "the methods in use have no parameter 'low_motion'"),
        ({"x.block_margin": 1}, "no parameter 'x.block_margin'"),
        ({"block_margin": 1.5}, "must be a whole number from 0 to 65536"),
        ({"inter_rounding": 0.6}, "must be a number from 0.0 to 0.5"),
        ({"lambda_factor": float("nan")}, "must be a number from"),
        ([1], "must map names to numbers"),
    ],
    ids=str,
)
def test_bad_parameters_are_explained(params, message):
    with pytest.raises(bitskip.OptionError, match=message):
        bitskip.Options(params=params)


def test_options_with_parameters_can_be_hashed():
    assert len({bitskip.Options(params={"block_margin": margin}) for margin in (1, 1, 2)}) == 2

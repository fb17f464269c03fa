"""Damaged streams and files, and any user's decision, end in frames or in a BitskipError."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fuzz import targets
from tests.fuzz.seeds import seeds

FOUND = sorted(Path(__file__).with_name("found").glob("*"))
CODECS = ["h264", "abs", "hevc"]


@st.composite
def mutants(draw, target):
    data = bytearray(draw(st.sampled_from(seeds(target))))
    for _ in range(draw(st.integers(1, 4))):
        # Headers are a small part of a stream, so half of the damage is aimed at the starts of units.
        starts = [i + 3 for i in range(len(data)) if data[i : i + 3] == b"\0\0\1"] or [0]
        near_start = st.builds(int.__add__, st.sampled_from(starts), st.integers(0, 12))
        place = draw(st.integers(0, len(data)) | near_start)
        end = place + draw(st.integers(1, 300))
        match draw(st.sampled_from(["flip", "flip", "overwrite", "insert", "delete", "repeat", "cut"])):
            case "flip":
                data[place : place + 1] = [
                    byte ^ 1 << draw(st.integers(0, 7)) for byte in data[place : place + 1]
                ]
            case "overwrite":
                data[place : place + 4] = draw(st.binary(min_size=4, max_size=4))
            case "insert":
                data[place:place] = draw(st.binary(min_size=1, max_size=8))
            case "delete":
                del data[place:end]
            case "repeat":
                data[place:place] = data[place:end]
            case "cut":
                del data[place:]
    return bytes(data)


@pytest.mark.parametrize("codec", CODECS)
def test_the_seeds_are_sound(codec):
    for seed in seeds(codec):
        assert targets.stream(seed + b"\0") == targets.stream(seed + bytes([targets.CONCEAL]))


@pytest.mark.parametrize("codec", CODECS)
@given(data=st.data(), switches=st.integers(0, 127))
def test_damage_has_one_outcome_for_any_threads_and_instruction_set(codec, data, switches):
    mutant = data.draw(mutants(codec))
    other = switches ^ targets.THREADS ^ targets.PLAIN
    assert targets.stream(mutant + bytes([switches])) == targets.stream(mutant + bytes([other]))


@given(mutants("y4m"))
def test_damaged_y4m_is_read_or_refused(mutant):
    assert targets.y4m(mutant) == targets.y4m(mutant)


@given(st.binary(min_size=64, max_size=64))
def test_any_decision_gives_a_sound_stream_or_an_error(data):
    assert targets.encoder(data) == targets.encoder(data)


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.name)
def test_inputs_that_once_showed_a_fault(path):
    target = targets.TARGETS[path.name.partition("-")[0]]
    assert target(path.read_bytes()) == target(path.read_bytes())

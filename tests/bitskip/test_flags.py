"""How words on the command line become values."""

import pytest

from bitskip.commands.app import parser_of


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("in -o out --qp -3", {"qp": -3}),
        ("--qp=7 -oout in", {"qp": 7}),
        ("- -o -", {"source": "-", "output": "-"}),
        ("-o --odd -- --name", {"source": "--name", "output": "--odd"}),
        ("in -o out -b 3 --no-cabac --hash", {"bframes": 3, "cabac": False, "hash": True}),
        ("in -o out --param a=1 --param b.c=-2", {"params": ["a=1", "b.c=-2"]}),
        ("in -o other --ref 2 --refs 4 -o out", {"refs": 4}),
    ],
)
def test_only_what_is_given_has_a_value(line, values):
    assert parser_of("encode").values_of(line.split()) == {"source": "in", "output": "out"} | values


def test_flags_may_stand_between_clips():
    assert parser_of("study").values_of(["abs", "a", "-o", "out", "b"])["clips"] == ["a", "b"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("encode in.y4m -o a.264 --keyit 1", "there is no flag --keyit; did you mean --keyint"),
        ("encode in.y4m -o a.264 --key 1", "there is no flag --key"),
        ("encode in.y4m -o a.264 --qp 1.5", "'1.5' is not a whole number"),
        ("encode in.y4m -o a.264 --qp", "--qp: expected one argument"),
        ("decod in", "there is no command decod; did you mean decode"),
        ("fuzz --examples 0", "0 is below 1"),
        ("inspect in --serve --port 65536", "65536 is above 65535"),
    ],
)
def test_wrong_words_are_named(command, line, message):
    assert message in command(line, 2).err

import re

import pytest

from bitskip import OptionError
from bitskip.commands.study import PLAN_HELP
from bitskip.studies.plan import built_in_names, load_plan

PLAN = """\
version = 1
clips = ["*.y4m"]
qps = [32, 28]

[options]
keyint = 1

[variants.plain]
[variants."größer"]
abs = true
"""
FIGURE = "[[paper.figures]]\nvariant = 'größer'\nmeasure = 'time'\nreported = '1%'\n"


@pytest.fixture
def path(tmp_path):
    for name in ("a.y4m", "b.y4m"):
        (tmp_path / name).touch()
    (tmp_path / "mine.py").write_text("def decide(frame): pass")
    return tmp_path / "plan.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_plan_as_any_editor_saves_it(path, encoding, newline):
    path.write_text(PLAN, encoding, newline=newline)
    plan = load_plan(path)
    assert plan.clips == {"a": path.with_name("a.y4m"), "b": path.with_name("b.y4m")}
    assert (plan.title, plan.sweep.values, plan.anchors) == ("plan", [28, 32], ["plain"])
    assert plan.variants == {"plain": {"keyint": 1}, "größer": {"keyint": 1, "abs": True}}


def test_a_code_page_is_refused_at_its_line(path):
    path.write_text(PLAN, "cp1252")
    with pytest.raises(OptionError, match="line 9 is not UTF-8"):
        load_plan(path)


def test_a_single_clip_in_the_home_folder(path, monkeypatch):
    monkeypatch.setenv("HOME", str(path.parent))
    path.write_text(PLAN.replace('["*.y4m"]', '"~/b.y4m"'), "utf-8")
    assert load_plan(path).clips == {"b": path.with_name("b.y4m")}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "version: this Bitskip reads plans of version 1"),
        ("version = 1", "version = ", "bad TOML"),
        ("version = 1", "frames = 0", "frames: must be 1 or more"),
        ("version = 1", "frames = true", "frames: must be a whole number"),
        ("version = 1", "anchor = 'x'", "anchor: must be one of plain, größer"),
        ("version = 1", "title = 3", "title: must be text"),
        ("qps", "qp", "qp: there is no such key; did you mean qps?"),
        ("[32, 28]", "28", "qps: must be a list"),
        ("[32, 28]", "[28]", "qps: a curve needs two"),
        ("[32, 28]", "[28, 28]", "qps: must list one value or more, each once"),
        ("[32, 28]", "[28, '32']", "qps[1]: must be a whole number"),
        ("[32, 28]", "[28, 52]", "qps: qp must be"),
        ("*.y4m", "c.y4m", "clips: there is no file"),
        ('clips = ["*.y4m"]', "", "clips: there are none"),
        ("keyint = 1", "keyint = -1", "options: keyint must be"),
        ("keyint = 1", "threads = 2", "options.threads: each run is timed on one thread"),
        ("keyint = 1", "frames = 2", "options.frames: frames is a key of the plan, so it goes above"),
        ("[variants.plain]", "", "variants: a study needs two or more"),
        ("abs = true", "abs = 1", "variants.größer: abs must be true or false"),
        ("abs = true", "abs = true\ncodec = 'hevc'", "variants.größer: abs applies to H.264 only"),
        (
            "abs = true",
            "intra-decision = 'edge'",
            "intra-decision: there is no such key; did you mean intra_decision",
        ),
        ("abs = true", "frame_decision = 1", 'variants.größer.frame_decision: must be "file.py:name"'),
        ("abs = true", "frame_decision = 'mine.py:other'", "mine.py has no function other"),
        ("abs = true", "frame_decision = 'none.py:decide'", "variants.größer.frame_decision: "),
        ("version = 1", "crfs = [20, 30]", "crfs: give qps or crfs, not both"),
        ("abs = true", "sweep = {qp = [1, 99]}", "variants.größer.sweep.qp: qp must be"),
        ("abs = true", "sweep = {}", "variants.größer.sweep: must have qp or crf"),
        ("abs = true", "encoder = 'vp9'", "encoder: must be one of x264, x265"),
        ("abs = true", "encoder = 'x264'\nabs = true", "variants.größer.abs: there is no such key"),
        ("abs = true", "encoder = 'x264'\nparams = 'ref=1:crf=3'", "params: list the CRFs"),
        (
            "abs = true",
            "command = 'x {input} {output}'",
            "command: must hold {input} or {yuv}, {output} and {qp}",
        ),
        ("abs = true", "command = 'x {input} {output} {crf}'", "command: a field: must be one of input"),
        ("abs = true", "command = 'x \"'", "command: no closing quotation"),
        ("abs = true", "[[paper.figures]]\nvariant = 'größer'", "paper.figures[0].measure: must be text"),
        ("abs = true", "against = 'größer'", "variants.größer.against: must be one of plain"),
        ("abs = true", "against = 3", "variants.größer.against: must be a list"),
        ("abs = true", f"{FIGURE}qps = [[28], [30]]", "paper.figures[0].qps: größer does not run at QP 30"),
        ("abs = true", f"sweep = {{qp = [1, 2]}}\n{FIGURE}qps = [1]", "qps: plain does not run at QP 1"),
        ("abs = true", f"{FIGURE}qps = []", "paper.figures[0].qps: must list one value or more"),
    ],
)
def test_an_error_names_the_key(path, old, new, message):
    path.write_text(PLAN.replace(old, new), "utf-8")
    with pytest.raises(OptionError, match=f"plan.toml: .*{re.escape(message)}"):
        load_plan(path)


def test_clips_with_one_stem_go_by_their_paths(path):
    other = path.with_name("a.yuv")
    other.touch()
    clips = [path.with_name("a.y4m"), other, path.with_name("b.y4m"), other]
    assert list(load_plan("abs", clips).clips) == [str(clips[0]), str(other), "b"]


def test_every_built_in_plan_loads_and_is_in_the_help(path):
    assert built_in_names() == ["abs", "abs-skipped", "edge", "hevc", "modern", "motion", "variation"]
    for name in built_in_names():
        plan = load_plan(name, [path.with_name("a.y4m")])
        assert name == "modern" or plan.paper["figures"]
        assert name in PLAN_HELP


def test_a_missing_plan_lists_the_built_in_ones():
    with pytest.raises(OptionError, match="built-in plans are abs, abs-skipped, edge"):
        load_plan("egde")

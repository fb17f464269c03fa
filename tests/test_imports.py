"""Imports run one way, cimports and C includes too."""

import ast
import re
from pathlib import Path

import pytest

import bitskip

ROOT = Path(__file__).parents[1]
LAYERS = [
    "picture",
    "bitstream",
    "reconstruction",
    "media",
    "decoder",
    "encoder",
    "conformance",
    "study",
    "bitskip",
]


def imported_by(path):
    """Dotted names, with each name of a `from` import joined to its module."""
    text = path.read_text()
    if path.suffix != ".py":
        includes = re.findall(r'"(bitskip/[\w/]+)\.h"', text)
        cimports = re.findall(r"^\s*(?:from\s+([\w.]+)\s+)?c?import\s+\(?\s*([\w.]+)", text, re.MULTILINE)
        return [name.replace("/", ".") for name in includes] + [
            ".".join(filter(None, pair)) for pair in cimports
        ]
    names = []
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names += [f"{node.module}.{alias.name}".removeprefix("cython.cimports.") for alias in node.names]
    return names


def layer_of(name):
    parts = name.split(".")
    if parts[0] != "bitskip" or name == "bitskip.__version__":
        return None
    if parts[1:2] == ["studies"]:
        return "study"
    return parts[1] if parts[1:] and parts[1] in LAYERS else "bitskip"


def sources(folder):
    return [
        path for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".py", ".pxd", ".h", ".cpp")
    ]


@pytest.mark.parametrize("folder", LAYERS)
def test_a_folder_imports_only_from_those_before_it(folder):
    allowed = [None, *LAYERS[: LAYERS.index(folder) + 1]]
    imports = [(path, name) for path in sources(folder) for name in imported_by(path)]
    assert any(layer_of(name) for _, name in imports)
    assert [(path, name) for path, name in imports if layer_of(name) not in allowed] == []
    assert [(path, name) for path, name in imports if name.split(".")[0] in [*LAYERS[:-1], "tests"]] == []


def test_the_encoder_imports_nothing_from_the_decoder():
    imports = [(path, name) for path in sources("encoder") for name in imported_by(path)]
    assert [(path, name) for path, name in imports if layer_of(name) == "decoder"] == []


@pytest.mark.parametrize(("codec", "other"), [("h264", "hevc"), ("hevc", "h264")])
def test_one_codec_does_not_import_the_other(codec, other):
    paths = [path for folder in LAYERS for path in sources(f"{folder}/{codec}")]
    assert [(path, name) for path in paths for name in imported_by(path) if f".{other}." in name] == []


def test_every_kind_of_import_is_seen(tmp_path):
    for name, text in {
        "a.py": "def f():\n    from cython.cimports.bitskip.encoder.x import y",
        "b.py": "from bitskip import encoder",
        "c.pxd": "from bitskip.encoder.x cimport (\n    y,\n)",
        "d.pxd": 'cdef extern from "bitskip/encoder/x.h":',
        "e.h": '#include "bitskip/encoder/x.h"',
    }.items():
        (tmp_path / name).write_text(text)
        assert list(map(layer_of, imported_by(tmp_path / name))) == ["encoder"]


def test_type_checkers_see_the_names_that_run_time_gives():
    for name in imported_by(ROOT / "bitskip" / "__init__.py"):
        module, _, attribute = name.rpartition(".")
        if layer_of(name):
            assert getattr(bitskip, attribute) is getattr(__import__(module, fromlist=["_"]), attribute)
    declared = [
        name.rpartition(".")[2] for name in imported_by(ROOT / "bitskip" / "__init__.py") if layer_of(name)
    ]
    assert sorted(declared) == sorted(bitskip.__all__)


def test_only_the_rates_of_an_entropy_coder_name_it():
    """Decisions and quantisers go through the rate interface."""
    for folder in ("intra", "inter", "motion", "residual"):
        for path in sources(f"encoder/h264/{folder}"):
            assert not re.search("cavlc|cabac|ue_length|se_length", path.read_text(), re.IGNORECASE), path
    for coder, files in (("cavlc", {"cavlc"}), ("cabac", {"cabac", "trellis"})):
        paths = sources("encoder/h264")
        users = {path.stem for path in paths for name in imported_by(path) if f"h264.{coder}." in name}
        assert users == files


def test_no_method_imports_the_state_of_the_picture():
    """They see only the context, through a const pointer."""
    for folder in ("intra", "inter", "motion"):
        for path in sources(f"encoder/h264/{folder}"):
            assert not [name for name in imported_by(path) if "picture_state" in name], path
            assert not re.search(r"(?<!const )MbContext\*", path.read_text()), path

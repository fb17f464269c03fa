"""Runs every `python` and `sh` example of the README and the docs, a page at a time, in order.

A comment on the line before an example changes that: `<!-- file: NAME -->` saves it as a file, and
`<!-- not run: WHY -->` passes over it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from tests.support.files import ffmpeg_write, ffmpeg_write_image

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^(?:<!-- (file|not run): (.+?) -->\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    """The files that examples may count on."""
    folder = tmp_path_factory.mktemp("samples")
    clip = list(draw_clip(176, 144, 10))
    for name in ("clip.y4m", "clip_176x144.yuv", "clip.264", "clip.abs"):
        bitskip.write(folder / name, clip)
    ffmpeg_write(folder / "clip.mp4", clip)
    ffmpeg_write_image(folder / "photo.png", clip[0].to_rgb())
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", folder / "examples")
    return folder


@each_page
def test_examples_run(page, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(samples, tmp_path / "work"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    namespace = {"__name__": "__main__"}
    for marker, argument, language, text in EXAMPLE.findall(page.read_text()):
        if marker == "file":
            Path(argument).write_text(text)
        elif not marker and language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif not marker and language in ("sh", "bash", "shell", "console"):
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", text], capture_output=True, check=False)
            assert done.returncode == 0, f"{text}\n{done.stderr.decode()}"


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`.*?`", "", EXAMPLE.sub("", page.read_text()))
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]

import gc
import signal
from types import SimpleNamespace

import pytest

import bitskip
from bitskip.__main__ import run
from bitskip.media.drawing import draw_clip


@pytest.fixture(scope="session")
def clip():
    return list(draw_clip(64, 48, 4))


@pytest.fixture
def folder(tmp_path, monkeypatch, clip):
    """The working directory, with `in.y4m`."""
    monkeypatch.chdir(tmp_path)
    bitskip.write("in.y4m", clip)
    return tmp_path


@pytest.fixture
def command(folder, capfd):
    """Runs a command line in this process, which is much quicker than starting one."""

    def run_line(line, status=0):
        assert run(line.split() if isinstance(line, str) else line) == status, capfd.readouterr().err
        out, err = capfd.readouterr()
        return SimpleNamespace(out=out, err=err)

    handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGHUP)}
    yield run_line
    gc.unfreeze()
    for number, handler in handlers.items():
        signal.signal(number, handler)

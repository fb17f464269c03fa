"""Property tests are seeded and quick. `--hypothesis-profile long` draws many more, and new, examples."""

import signal

import pytest
from hypothesis import HealthCheck, settings

from bitskip.picture import cpu

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000, derandomize=False)
settings.load_profile("quick")


def pytest_configure():
    # A shell starts a background job with SIGINT ignored, and children inherit that. A handler, they do not.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: None)


def pytest_collection_modifyitems(config, items):
    """The time limit grows with the number of examples."""
    growth = settings().max_examples / settings.get_profile("quick").max_examples
    for item in items if growth > 1 else ():
        item.add_marker(pytest.mark.timeout(growth * float(config.getini("timeout"))))


@pytest.fixture(autouse=True)
def restore_instruction_set():
    before = cpu.in_use()
    yield
    cpu.use(before)


@pytest.fixture(params=cpu.available())
def each_instruction_set(request):
    """Runs a test with the plain kernels, and again with each set of SIMD kernels."""
    cpu.use(request.param)
    return request.param


@pytest.fixture
def without_figures(monkeypatch):
    """Spares a study in this process the seconds that drawing takes."""
    monkeypatch.setattr("bitskip.studies.report.figures.all_figures", lambda results: [])

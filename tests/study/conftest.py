import pytest


@pytest.fixture
def with_figures():
    """Most tests here do without."""


@pytest.fixture(autouse=True)
def _figures(request):
    if "with_figures" not in request.fixturenames:
        request.getfixturevalue("without_figures")

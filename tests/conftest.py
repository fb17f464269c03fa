"""Property tests are seeded and quick. `--hypothesis-profile long` draws many more, and new, examples."""

import pytest
from hypothesis import HealthCheck, settings

from bitskip.picture import cpu

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000, derandomize=False)
settings.load_profile("quick")


@pytest.fixture(params=["simd", "plain"])
def each_instruction_set(request):
    """Runs a test with the SIMD kernels and again with their Python twins."""
    before = cpu.uses_avx2()
    cpu.use_simd(request.param == "simd")
    yield
    cpu.use_simd(before)

import pytest

from bitskip.picture import cpu


@pytest.fixture(autouse=True)
def restore_instruction_set():
    before = cpu.uses_avx2()
    yield
    cpu.use_simd(before)

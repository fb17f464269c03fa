import os
import platform
import subprocess
import sys

import pytest

from bitskip.picture import cpu


def started_with(value):
    command = [sys.executable, "-P", "-c", "from bitskip.picture import cpu; print(cpu.in_use())"]
    run = subprocess.run(command, env=os.environ | {"BITSKIP_SIMD": value}, capture_output=True, text=True)
    return run.stdout.strip(), run.stderr


@pytest.mark.parametrize("name", cpu.available())
def test_the_environment_names_the_set(name):
    assert started_with(name.upper()) == (name, "")


def test_the_default_is_the_best_and_0_is_off():
    assert started_with("") == (cpu.available()[-1], "")
    assert started_with("0") == ("off", "")


def test_an_unknown_name_gets_a_warning():
    name, warning = started_with("avx512")
    assert name == cpu.available()[-1]
    assert "BITSKIP_SIMD=avx512 is ignored" in warning
    with pytest.raises(ValueError, match="not 'avx512'"):
        cpu.use("avx512")


@pytest.mark.skipif(platform.machine() not in ("x86_64", "aarch64", "arm64"), reason="another processor")
def test_the_portable_kernels_are_there():
    assert cpu.available()[:2] == ["off", "portable"]

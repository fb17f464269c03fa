"""One fuzzer process: `python -m tests.fuzz.harness TARGET [libFuzzer's arguments]`. `run.py` starts it."""

import sys
from importlib import import_module
from pkgutil import walk_packages

import atheris

if __name__ == "__main__":
    with atheris.instrument_imports(include=["bitskip"]):
        for folder in ("picture", "bitstream", "media", "decoder", "encoder"):
            package = import_module(f"bitskip.{folder}")
            for module in walk_packages(package.__path__, f"{package.__name__}."):
                import_module(module.name)
        target = import_module("tests.fuzz.targets").TARGETS[sys.argv.pop(1)]
    atheris.Setup(sys.argv, lambda data: target(data) and None)
    atheris.Fuzz()

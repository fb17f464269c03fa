"""Fuzzes a build with the address and undefined-behaviour sanitizers. See docs/development.md."""

import argparse
import hashlib
import os
import subprocess
import sys
from pathlib import Path

import atheris

from tests.fuzz import targets
from tests.fuzz.seeds import seeds
from tests.support.shared import SHARED

HOME = Path("build/fuzz")
SHARES = {"h264": 0.4, "abs": 0.15, "hevc": 0.2, "y4m": 0.05, "encoder": 0.2}  # of the time
VECTOR_GROUPS = {
    "h264": ["baseline", "high", "high10_intra", "beyond", "interlace", "professional", "extended"],
    "abs": ["abs", "abs_inter"],
    "hevc": ["hevc", "hevc_inter"],
}
MAX_INPUT = 6000
SWITCHES = (
    0,
    targets.CONCEAL | targets.BLOCKS,
    targets.CONCEAL | targets.THREADS,
    targets.TRACE | targets.CONVERT,
    targets.PLAIN,
    targets.PORTABLE,
)
FUZZER = {
    "max_len": MAX_INPUT,
    "timeout": 60,
    "rss_limit_mb": 4096,
    "entropic_scale_per_exec_time": 1,  # favours inputs that run quickly
    "detect_leaks": 0,
    "verbosity": 0,
    "print_funcs": 0,
    "print_final_stats": 1,
}
COMPILER = {
    "CC": "clang",
    "CXX": "clang++",
    "LDSHARED": "clang -shared",
    "BITSKIP_BUILD": "",
    "BITSKIP_CFLAGS": "-O1 -gline-tables-only -w -fsanitize=address,undefined,fuzzer-no-link "
    "-fno-sanitize=function,vptr "  # C++'s checks need a runtime that Atheris lacks
    "-fno-sanitize-coverage=trace-cmp -fno-sanitize-recover=all -ftrivial-auto-var-init=pattern",
}
SANITIZED = {
    "PYTHONPATH": f"{HOME / 'lib'}{os.pathsep}.",
    "LD_PRELOAD": str(Path(atheris.path()) / "asan_with_fuzzer.so"),
    "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:max_malloc_fill_size=16777216"
    ":malloc_context_size=2:quarantine_size_mb=32",
    "UBSAN_OPTIONS": "print_stacktrace=1",
}
# Lets the sanitizer see the ends of Python's buffers below 512 bytes too, but halves the speed.
REPLAYED = SANITIZED | {"PYTHONMALLOC": "malloc"}


def python(*arguments, environment, **settings):
    command = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, text=True, **settings)


def build():
    folders = f"--build-lib={HOME / 'lib'}", f"--build-temp={HOME / 'objects'}"
    python("setup.py", "--quiet", "build", *folders, environment=COMPILER, check=True)


def sow(target):
    """Adds the seeds to the target's corpus, and the beginnings of the shared vectors where there are any."""
    corpus = HOME / "corpus" / target
    corpus.mkdir(parents=True, exist_ok=True)
    vectors = [path for group in VECTOR_GROUPS.get(target, []) for path in SHARED.glob(f"vectors/{group}/*")]
    inputs = [path.read_bytes()[: MAX_INPUT - 1] + bytes([targets.CONCEAL]) for path in vectors]
    endings = [bytes([switches]) for switches in SWITCHES] if target in VECTOR_GROUPS else [b""]
    for data in inputs + [seed + ending for seed in seeds(target) for ending in endings]:
        (corpus / hashlib.sha1(data).hexdigest()).write_bytes(data)
    return corpus


def fuzz(target, corpus, seconds):
    settings = FUZZER | {"max_total_time": seconds, "artifact_prefix": f"{HOME / target}-"}
    flags = [f"-{name}={value}" for name, value in settings.items()]
    return python("-m", "tests.fuzz.harness", target, corpus, *flags, environment=SANITIZED).returncode == 0


def builds_agree(target, corpus):
    """The two builds leave different bytes in unset memory, so a result that depends on any differs."""
    normal, sanitized = (
        python(
            "-m",
            "tests.fuzz.replay",
            target,
            corpus,
            environment=environment,
            stdout=subprocess.PIPE,
            check=True,
        )
        for environment in ({"PYTHONPATH": "."}, REPLAYED)
    )
    differing = sorted(set(normal.stdout.splitlines()) - set(sanitized.stdout.splitlines()))
    for line in differing:
        print(f"the builds differ on {line.split()[0]}")
    return not differing


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "targets", nargs="*", metavar="TARGET", help=f"of {', '.join(SHARES)}; all by default"
    )
    parser.add_argument("--minutes", type=float, default=30, help="of fuzzing, in all")
    parser.add_argument("--replay", metavar="FILE", help="only run this input of one target")
    arguments = parser.parse_args()
    chosen = arguments.targets or list(SHARES)
    if set(chosen) - set(SHARES) or (arguments.replay and len(chosen) > 1):
        parser.error(f"name {'one' if arguments.replay else 'any'} of the targets {', '.join(SHARES)}")
    build()
    if arguments.replay:
        return python("-m", "tests.fuzz.replay", *chosen, arguments.replay, environment=REPLAYED).returncode
    failed = []
    for target in chosen:
        seconds = max(
            1, round(60 * arguments.minutes * SHARES[target] / sum(SHARES[name] for name in chosen))
        )
        print(f"== {target}: {seconds} s", flush=True)
        corpus = sow(target)
        if not (fuzz(target, corpus, seconds) and builds_agree(target, corpus)):
            failed.append(target)
    print(f"== faults in {', '.join(failed)}" if failed else "== clean")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())

"""Runs the `bitskip` command as a user does, in a process of its own."""

import subprocess
import sys

BITSKIP = [sys.executable, "-m", "bitskip"]


def start(*arguments, **settings):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*BITSKIP, *map(str, arguments)], **pipes | settings)


def run(*arguments, input=b"", **settings):
    """Returns the exit status, standard output as bytes, and standard error as text."""
    process = start(*arguments, **{"stdin": subprocess.PIPE} | settings)
    output, errors = process.communicate(input if process.stdin else None, timeout=300)
    return process.returncode, output, errors.decode()

"""How many threads or processes can run at once."""

import os


def core_count() -> int:
    """Those that this process may use, which in a container are often fewer than the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

"""Sets glibc's allocator up for passing frames through. Only commands do so: the library leaves it alone."""

import ctypes
import mmap
import sys

M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -2, -3, -8
MEGABYTE = 1 << 20


def prepare_heap() -> None:
    """Fresh pages are slow. So freed frames stay in one heap for all threads, which starts on huge pages."""
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "mallopt"):
        return
    libc.mallopt(M_ARENA_MAX, 1)
    libc.mallopt(M_MMAP_THRESHOLD, 32 * MEGABYTE)
    libc.mallopt(M_TRIM_THRESHOLD, 64 * MEGABYTE)
    libc.mallopt(M_TOP_PAD, 96 * MEGABYTE)

    libc.sbrk.restype, libc.sbrk.argtypes = ctypes.c_size_t, [ctypes.c_ssize_t]
    start = libc.sbrk(0) // mmap.PAGESIZE * mmap.PAGESIZE
    bytes(16 * MEGABYTE)  # grows the heap by the pad, without touching it
    libc.madvise(ctypes.c_size_t(start), ctypes.c_size_t(libc.sbrk(0) - start), mmap.MADV_HUGEPAGE)

"""Sets glibc's allocator up for passing frames through. Only commands do so: the library leaves it alone."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cython.cimports.bitskip.commands.heap import tune_allocator


def prepare_heap() -> None:
    tune_allocator()

"""Lets one thread predict from a picture that another is still making."""

import cython
from cython.cimports.bitskip.reconstruction.progress import Progress
from cython.cimports.bitskip.reconstruction.threads import (
    IN_ORDER,
    atomic_load,
    atomic_store,
    pthread_cond_broadcast,
    pthread_cond_destroy,
    pthread_cond_init,
    pthread_cond_wait,
    pthread_mutex_destroy,
    pthread_mutex_init,
    pthread_mutex_lock,
    pthread_mutex_unlock,
)


def open_progress(progress: Progress) -> None:
    pthread_mutex_init(cython.address(progress.lock), cython.NULL)
    pthread_cond_init(cython.address(progress.advanced), cython.NULL)


def close_progress(progress: Progress) -> None:
    pthread_mutex_destroy(cython.address(progress.lock))
    pthread_cond_destroy(cython.address(progress.advanced))


def publish_lines(progress: Progress, lines: int) -> None:
    """Says that so many luma lines are final, with their chroma and the padding next to them."""
    pthread_mutex_lock(cython.address(progress.lock))
    atomic_store(cython.address(progress.lines), lines, IN_ORDER)
    pthread_mutex_unlock(cython.address(progress.lock))
    pthread_cond_broadcast(cython.address(progress.advanced))


def await_lines(progress: Progress, lines: int) -> None:
    """Returns once so many lines are published. A number outside the picture stands for its nearest edge."""
    lines = min(max(lines, 1), progress.height)
    if atomic_load(cython.address(progress.lines), IN_ORDER) >= lines:
        return
    pthread_mutex_lock(cython.address(progress.lock))
    while progress.lines < lines:
        pthread_cond_wait(cython.address(progress.advanced), cython.address(progress.lock))
    pthread_mutex_unlock(cython.address(progress.lock))

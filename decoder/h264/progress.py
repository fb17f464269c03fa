"""Lets one thread predict from a picture that another is still making."""

import cython
from cython.cimports.bitskip.decoder.h264.samples import Picture
from cython.cimports.bitskip.decoder.h264.threads import (
    IN_ORDER,
    atomic_load,
    atomic_store,
    pthread_cond_broadcast,
    pthread_cond_wait,
    pthread_mutex_lock,
    pthread_mutex_unlock,
)


def publish_lines(picture: Picture, lines: int) -> None:
    """Says that so many luma lines are final, with their chroma and the padding next to them."""
    progress = picture.progress
    pthread_mutex_lock(cython.address(progress.lock))
    atomic_store(cython.address(progress.lines), lines, IN_ORDER)
    pthread_mutex_unlock(cython.address(progress.lock))
    pthread_cond_broadcast(cython.address(progress.advanced))


def await_lines(picture: Picture, lines: int) -> None:
    """Returns once so many lines are published. A number outside the picture stands for its nearest edge."""
    progress = picture.progress
    lines = min(max(lines, 1), 16 * picture.height_in_mbs)
    if atomic_load(cython.address(progress.lines), IN_ORDER) >= lines:
        return
    pthread_mutex_lock(cython.address(progress.lock))
    while progress.lines < lines:
        pthread_cond_wait(cython.address(progress.advanced), cython.address(progress.lock))
    pthread_mutex_unlock(cython.address(progress.lock))

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from bitskip.media.rows import write_rows
from bitskip.picture.memory import Memory
from bitskip.picture.stored import StoredPlane


@pytest.mark.parametrize("is_blocking", [True, False])
@pytest.mark.parametrize(("shape", "sample_bytes"), [((1, 1), 1), ((2500, 301), 1), ((3, 50_001), 2)])
def test_a_pipe_gets_each_row_whole_and_without_its_padding(shape, sample_bytes, is_blocking):
    """There are more rows than one call takes, and more bytes than a pipe does."""
    stride = sample_bytes * (shape[1] + 7)
    memory = Memory(shape[0] * stride + 10)
    np.asarray(memory)[:] = np.random.default_rng(0).integers(0, 256, shape[0] * stride + 10)
    plane = StoredPlane(memory, shape, sample_bytes, stride, 10, None)
    reading, writing = os.pipe()
    os.set_blocking(writing, is_blocking)
    with ThreadPoolExecutor(1) as pool, open(reading, "rb") as pipe:
        received = pool.submit(pipe.read)
        with open(writing, "wb"):
            write_rows(writing, plane)
        assert received.result() == plane.as_array().tobytes()

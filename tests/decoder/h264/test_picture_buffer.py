"""Pictures go in and out of their padded memory unchanged."""

import numpy as np
import pytest

from bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from tests.picture.textures import texture


@pytest.mark.parametrize("depth", [8, 10])
def test_load_repeats_the_edges_and_crop_copies(depth):
    rng = np.random.default_rng(1)
    planes = [texture(rng, height, width, depth) for height, width in ((18, 34), (9, 17), (9, 17))]
    buffer = PictureBuffer(3, 2, depth)
    buffer.load(tuple(planes))
    buffer.publish()
    for own, given in zip(buffer.planes, planes, strict=True):
        missing = [(0, have - need) for have, need in zip(own.shape, given.shape, strict=True)]
        assert np.array_equal(own, np.pad(given, missing, mode="edge"))
    cropped = buffer.crop(2, 4, 32, 14)
    assert np.array_equal(cropped[0], planes[0][4:, 2:])
    assert np.array_equal(cropped[2], planes[2][2:, 1:])
    assert not any(np.shares_memory(copy, own) for copy in cropped for own in buffer.planes)


def test_new_pictures_hold_nothing_unset():
    assert [np.unique(plane).tolist() for plane in PictureBuffer(1, 1, 8).planes] == [[0], [0], [0]]
    assert [np.unique(plane).tolist() for plane in PictureBuffer(1, 1, 10, chroma_format_idc=0).planes] == [
        [0],
        [512],
        [512],
    ]

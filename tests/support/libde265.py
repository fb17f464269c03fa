"""libde265, where the system has it, as a second judge of HEVC streams that FFmpeg decodes wrongly."""

import ctypes
import ctypes.util

import numpy as np
import pytest

NAME = ctypes.util.find_library("de265")
needs_libde265 = pytest.mark.skipif(NAME is None, reason="needs the libde265 library")
ACCELERATION, SCALAR = 5, 0


def libde265_planes(stream):
    """The (y, u, v) arrays of each picture in an Annex B stream."""
    library = ctypes.CDLL(NAME)
    for function in (
        library.de265_new_decoder,
        library.de265_get_next_picture,
        library.de265_get_image_plane,
    ):
        function.restype = ctypes.c_void_p
    decoder, more, pictures = ctypes.c_void_p(library.de265_new_decoder()), ctypes.c_int(1), []
    library.de265_set_parameter_int(decoder, ACCELERATION, SCALAR)
    library.de265_push_data(decoder, stream, len(stream), ctypes.c_int64(0), None)
    library.de265_flush_data(decoder)
    while more.value and library.de265_decode(decoder, ctypes.byref(more)) == 0:
        if image := library.de265_get_next_picture(decoder):
            pictures.append(tuple(_plane(library, ctypes.c_void_p(image), index) for index in range(3)))
    library.de265_free_decoder(decoder)
    return pictures


def _plane(library, image, index):
    stride = ctypes.c_int()
    start = library.de265_get_image_plane(image, index, ctypes.byref(stride))
    height, width = library.de265_get_image_height(image, index), library.de265_get_image_width(image, index)
    return np.array(
        [list(ctypes.string_at(start + y * stride.value, width)) for y in range(height)], np.uint8
    )

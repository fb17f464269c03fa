"""`full`: the RD cost of skip, of every partition and of intra."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8, SHAPE_16X16, Macroblock
from cython.cimports.bitskip.encoder.h264.inter.partitions import EVERY_REFERENCE
from cython.cimports.bitskip.encoder.h264.inter.trials import try_divided, try_shape, try_skip
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.site import Contest, Site


def decide_full(site: Site, contest: Contest) -> None:
    motion = cython.declare(Macroblock)
    try_skip(site, contest)
    for shape in range(SHAPE_16X16, SHAPE_8X8):
        try_shape(site, contest, cython.address(motion), shape)
    try_divided(site, contest, cython.NULL, EVERY_REFERENCE)
    try_intra(site, contest)

"""The QP, the lambda and the luma modes of a unit: those of the picture, or what the user's maps say."""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import Square
from cython.cimports.bitskip.encoder.hevc.quantise import make_quantiser
from cython.cimports.bitskip.encoder.hevc.search import Search
from cython.cimports.bitskip.encoder.hevc.steering import EVERY_MODE, QP_TOLERANCE
from cython.cimports.bitskip.picture.hevc.residual import chroma_qp
from cython.cimports.libc.math import llrint, pow, sqrt
from cython.cimports.libc.stdint import int64_t


def lambda_of(qp: float) -> float:
    """HM's, for intra pictures."""
    return 0.57 * pow(2, (qp - 12) / 3.0)


def set_qp(search: Search, qp: int, lambda_qp: float) -> None:
    """Chroma errors weigh as much more as their own QP is lower."""
    chroma = chroma_qp(qp)
    search.quantisers[0] = make_quantiser(qp, search.depth, 1 / lambda_of(lambda_qp))
    search.quantisers[1] = make_quantiser(chroma, search.depth, 1 / lambda_of(lambda_qp + chroma - qp))
    search.sqrt_lambda = llrint(256 * sqrt(lambda_of(lambda_qp)))


def mean_over(search: Search, values: cython.p_float, node: Square, farthest: cython.p_double) -> float:
    """Of the node's 16x16 blocks in the picture. Raises `farthest` to the distance of any of them from it."""
    tools, size = cython.address(search.canvas.record.tools), 1 << node.log2
    total, count, low, high = 0.0, 0, 1e9, -1e9
    for row in range(node.y >> 4, (min(node.y + size, tools.height) + 15) >> 4):
        for column in range(node.x >> 4, (min(node.x + size, tools.width) + 15) >> 4):
            value = values[row * search.user.columns + column]
            total, count, low, high = total + value, count + 1, min(low, value), max(high, value)
    mean = total / count
    farthest[0] = max(farthest[0], high - mean, mean - low)
    return mean


def follow_user(search: Search, node: Square) -> bool:
    """Takes the node's mean QP and lambda. False if its blocks differ too much to be one unit."""
    if not search.user.qps:
        return True
    farthest = cython.declare(cython.double, 0)
    qp = mean_over(search, search.user.qps, node, cython.address(farthest))
    lambda_qp = mean_over(search, search.user.lambda_qps, node, cython.address(farthest))
    set_qp(search, llrint(qp), lambda_qp)
    return farthest <= QP_TOLERANCE


def allowed_modes(search: Search, block: Square) -> int:
    """The set of those that all its 4x4 blocks allow."""
    modes, count = cython.declare(int64_t, EVERY_MODE), 1 << (block.log2 - 2)
    if search.user.modes:
        for row in range(block.y >> 2, (block.y >> 2) + count):
            for column in range(block.x >> 2, (block.x >> 2) + count):
                modes &= search.user.modes[4 * row * search.user.columns + column]
    return modes

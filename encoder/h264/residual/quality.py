"""Derives the quantisers and the Lagrange multipliers of a QP."""

import cython
from cython.cimports.bitskip.bitstream.h264.tables import CHROMA_DC_SCAN, INTERLEAVED_SCANS, ZIGZAG_4X4
from cython.cimports.bitskip.encoder.h264.residual.quality import SCALES
from cython.cimports.bitskip.encoder.h264.residual.types import Quality, Quantiser, Quantisers, Tuning
from cython.cimports.libc.math import exp2, lround, sqrt

Table = list[int]

# The counterparts of normAdjust (8.5.9) for each QP % 6, by the same classes of position.
FORWARD_4X4 = (
    (13107, 5243, 8066),
    (11916, 4660, 7490),
    (10082, 4194, 6554),
    (9362, 3647, 5825),
    (8192, 3355, 5243),
    (7282, 2893, 4559),
)
FORWARD_8X8 = (
    (13107, 11428, 20972, 12222, 16777, 15481),
    (11916, 10826, 19174, 11058, 14980, 14290),
    (10082, 8943, 15978, 9675, 12710, 11985),
    (9362, 8228, 14913, 8931, 11984, 11259),
    (8192, 7346, 13159, 7740, 10486, 9777),
    (7282, 6428, 11570, 6830, 9118, 8640),
)
CLASSES_4X4 = ((0, 2), (2, 1))  # by row and column, modulo 2
CLASSES_8X8 = ((0, 3, 4, 3), (3, 1, 5, 1), (4, 5, 2, 5), (3, 1, 5, 1))  # modulo 4

for row in range(6):
    for i in range(16):
        SCALES[row].of_4x4[i] = FORWARD_4X4[row][CLASSES_4X4[i // 4 % 2][i % 2]]
        SCALES[row].of_ac[i] = SCALES[row].of_4x4[i] if i else 0
        SCALES[row].of_dc[i] = FORWARD_4X4[row][0]
    for i in range(64):
        SCALES[row].of_8x8[i] = FORWARD_8X8[row][CLASSES_8X8[i // 8 % 4][i % 4]]


def fill_quality(quality: Quality, qp: int, chroma_qp: int, tuning: Tuning) -> None:
    bit_price = tuning.lambda_factor * 0.85 * exp2((qp - 12) / 3.0)
    quality.qp = qp
    quality.chroma_qp = chroma_qp
    quality.bit_price = lround(256 * bit_price)
    quality.chroma_weight = lround(16 * tuning.chroma_weight)
    quality.search_price = lround(16 * sqrt(bit_price))
    fill_quantisers(cython.address(quality.intra), quality, tuning, True)
    fill_quantisers(cython.address(quality.inter), quality, tuning, False)


def fill_quantisers(kinds: Quantisers, quality: Quality, tuning: Tuning, intra: bool) -> None:
    rounding = tuning.intra_rounding if intra else tuning.inter_rounding
    # Like JM, even the plain quantiser lets inter blocks drop levels that are not worth their bits.
    bit_price = quality.bit_price / 256.0 if tuning.rdoq or not intra else 0.0

    luma = common_part(quality.qp, bit_price, rounding, tuning)
    scales = cython.address(SCALES[quality.qp % 6])
    kinds.luma_4x4 = quantiser_for(luma, scales.of_4x4, ZIGZAG_4X4, 16, 0)
    kinds.luma_dc = quantiser_for(luma, scales.of_dc, ZIGZAG_4X4, 16, 1)
    kinds.luma_ac = quantiser_for(luma, scales.of_ac, ZIGZAG_4X4 + 1, 15, 0)
    for part in range(4):
        kinds.luma_8x8[part] = quantiser_for(luma, scales.of_8x8, INTERLEAVED_SCANS + 16 * part, 16, 1)

    chroma = common_part(quality.chroma_qp, bit_price / tuning.chroma_weight, rounding, tuning)
    scales = cython.address(SCALES[quality.chroma_qp % 6])
    kinds.chroma_dc = quantiser_for(chroma, scales.of_dc, CHROMA_DC_SCAN, 4, 1)
    kinds.chroma_ac = quantiser_for(chroma, scales.of_ac, ZIGZAG_4X4 + 1, 15, 0)


def common_part(qp: int, bit_price: float, rounding: float, tuning: Tuning) -> Quantiser:
    """What all kinds of block share at one QP."""
    common = cython.declare(Quantiser)
    common.scale, common.scan, common.size = cython.NULL, cython.NULL, 0
    common.shift = 15 + qp // 6
    common.rounding = lround(rounding * (1 << common.shift))
    common.rdoq = tuning.rdoq
    common.max_level = tuning.max_level
    step = (1 << common.shift) / (4.0 * SCALES[qp % 6].of_dc[0])
    common.bit_price = lround(65536 * bit_price / (step * step))
    return common


def quantiser_for(common: Quantiser, scale: Table, scan: Table, size: int, extra_shift: int) -> Quantiser:
    common.scale = scale
    common.scan = scan
    common.size = size
    common.shift += extra_shift
    common.rounding <<= extra_shift
    return common

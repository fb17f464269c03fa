"""Derives the quantisers and the Lagrange multipliers of a macroblock."""

import cython
from cython.cimports.bitskip.bitstream.h264.residual_blocks import (
    CHROMA_AC,
    CHROMA_DC,
    LUMA_4X4,
    LUMA_8X8,
    LUMA_AC,
    LUMA_DC,
)
from cython.cimports.bitskip.bitstream.h264.tables import (
    CHROMA_DC_SCAN,
    ZIGZAG_4X4,
    ZIGZAG_8X8,
    Scan,
)
from cython.cimports.bitskip.encoder.h264.residual.quantisers import MAX_LAMBDA_STEPS, SCALES
from cython.cimports.bitskip.encoder.h264.residual.types import (
    Quantiser,
    Quantisers,
    RdParameters,
    ScaleTable,
    Tuning,
)
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of
from cython.cimports.libc.math import exp2, sqrt
from cython.cimports.libc.stdint import int64_t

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


def set_rd_parameters(rd: RdParameters, qp: int, lambda_qp: float, depth: int, tuning: Tuning) -> None:
    """Lambda follows `lambda_qp`, which need be neither whole nor the QP'Y that is used."""
    lambda_mode = tuning.lambda_factor * 0.85 * exp2((lambda_qp - 12) / 3.0)
    lambda_mode = min(lambda_mode, 2e6)  # more would overflow the costs of vectors
    rd.qp, rd.chroma_qp_offset = qp, tuning.chroma_qp_offset
    rd.chroma_qp = chroma_qp_of(qp, tuning.chroma_qp_offset, depth)
    rd.lambda_mode = nearest(256 * lambda_mode)
    rd.lambda_motion = nearest(16 * sqrt(lambda_mode))
    rd.chroma_weight = nearest(16 * tuning.chroma_weight)
    fill_quantisers(cython.address(rd.intra), rd, tuning, True)
    fill_quantisers(cython.address(rd.inter), rd, tuning, False)


def fill_quantisers(kinds: Quantisers, rd: RdParameters, tuning: Tuning, intra: bool) -> None:
    rounding = tuning.intra_rounding if intra else tuning.inter_rounding
    # Like JM, even the plain quantiser lets inter blocks drop levels that are not worth their bits.
    lambda_mode = rd.lambda_mode / 256.0 if tuning.rdoq or not intra else 0.0
    luma, scales = common_part(rd.qp, lambda_mode, rounding, tuning), SCALES + rd.qp % 6
    kinds.luma_4x4 = quantiser_for(luma, LUMA_4X4, scales.of_4x4, ZIGZAG_4X4, 16)
    kinds.luma_8x8 = quantiser_for(luma, LUMA_8X8, scales.of_8x8, ZIGZAG_8X8, 64)
    kinds.luma_dc = quantiser_for(luma, LUMA_DC, scales.of_dc, ZIGZAG_4X4, 16)
    kinds.luma_ac = quantiser_for(luma, LUMA_AC, scales.of_ac, ZIGZAG_4X4 + 1, 15)
    chroma = common_part(rd.chroma_qp, lambda_mode / tuning.chroma_weight, rounding, tuning)
    scales = SCALES + rd.chroma_qp % 6
    kinds.chroma_dc = quantiser_for(chroma, CHROMA_DC, scales.of_dc, CHROMA_DC_SCAN, 4)
    kinds.chroma_ac = quantiser_for(chroma, CHROMA_AC, scales.of_ac, ZIGZAG_4X4 + 1, 15)


def common_part(qp: int, lambda_mode: float, rounding: float, tuning: Tuning) -> Quantiser:
    """What all kinds of block share at one QP."""
    common = cython.declare(Quantiser)
    common.scale, common.scan, common.size, common.category = cython.NULL, cython.NULL, 0, 0
    common.shift = 15 + qp // 6
    common.rounding = nearest(rounding * (1 << common.shift))
    common.max_level = tuning.max_level
    step = (1 << common.shift) / (4.0 * SCALES[qp % 6].of_dc[0])
    common.lambda_steps = min(nearest(65536 * lambda_mode / (step * step)), MAX_LAMBDA_STEPS)
    common.rdoq = tuning.rdoq if common.lambda_steps > 0 else 0
    return common


def quantiser_for(common: Quantiser, category: int, scale: ScaleTable, scan: Scan, size: int) -> Quantiser:
    common.category, common.scale, common.scan, common.size = category, scale, scan, size
    if category not in (LUMA_4X4, LUMA_AC, CHROMA_AC):  # the other transforms have twice the gain
        common.shift += 1
        common.rounding <<= 1
    return common


def nearest(value: float) -> int:
    return cython.cast(int64_t, value + 0.5)

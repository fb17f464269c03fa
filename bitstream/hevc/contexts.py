"""9.3.2.2: the context variables of I slices."""

from cython.cimports.bitskip.bitstream.cabac.decoding import initial_state
from cython.cimports.bitskip.bitstream.hevc.contexts import CONTEXT_COUNT, Contexts

_LAST_PREFIX = [110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63]

# Tables 9-5 to 9-37, for initType 0.
# fmt: off
INIT_VALUES = [
    153, 200,  # sao_merge, sao_type_idx
    139, 141, 157,  # split_cu_flag
    154, 184,  # cu_transquant_bypass_flag, part_mode
    184, 63,  # prev_intra_luma_pred_flag, intra_chroma_pred_mode
    153, 138, 138,  # split_transform_flag
    111, 141, 94, 138, 182, 154,  # cbf_luma, then cbf_cb and cbf_cr
    154, 154, 139, 139,  # cu_qp_delta_abs, transform_skip_flag
    *_LAST_PREFIX, *_LAST_PREFIX,
    91, 171, 134, 141,  # coded_sub_block_flag
    111, 111, 125, 110, 110, 94, 124, 108, 124, 107, 125, 141, 179, 153,  # sig_coeff_flag
    125, 107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125, 140,
    139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111,
    140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92,  # coeff_abs_level_greater1_flag
    139, 107, 122, 152, 140, 179, 166, 182, 140, 227, 122, 197,
    138, 153, 136, 167, 152, 152,  # coeff_abs_level_greater2_flag
]
# fmt: on


def initialise_contexts(contexts: Contexts, qp: int) -> None:
    for i in range(CONTEXT_COUNT):
        contexts.states[i] = initial_state(5 * (INIT_VALUES[i] >> 4) - 45, 8 * (INIT_VALUES[i] & 15) - 16, qp)

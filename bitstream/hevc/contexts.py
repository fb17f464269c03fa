"""9.3.2.2: the context variables."""

from cython.cimports.bitskip.bitstream.cabac.decoding import initial_state
from cython.cimports.bitskip.bitstream.hevc.contexts import CONTEXT_COUNT, Contexts

_LAST_PREFIXES = [
    [110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63],
    [125, 110, 94, 110, 95, 79, 125, 111, 110, 78, 110, 111, 111, 95, 94, 108, 123, 108],
    [125, 110, 124, 110, 95, 94, 125, 111, 111, 79, 125, 126, 111, 111, 79, 108, 123, 93],
]

# Tables 9-5 to 9-37, in the order of the contexts: each element's values for initType 0, 1 and 2.
# fmt: off
_ELEMENTS = {
    "sao_merge_flag": [[153]] * 3,
    "sao_type_idx": [[200], [185], [160]],
    "split_cu_flag": [[139, 141, 157], [107, 139, 126], [107, 139, 126]],
    "cu_transquant_bypass_flag": [[154]] * 3,
    "part_mode": [[184, 154, 154, 154], [154, 139, 154, 154], [154, 139, 154, 154]],
    "prev_intra_luma_pred_flag": [[184], [154], [183]],
    "intra_chroma_pred_mode": [[63], [152], [152]],
    "split_transform_flag": [[153, 138, 138], [124, 138, 94], [224, 167, 122]],
    "cbf_luma": [[111, 141], [153, 111], [153, 111]],
    "cbf_cb and cbf_cr": [[94, 138, 182, 154], [149, 107, 167, 154], [149, 92, 167, 154]],
    "cu_qp_delta_abs": [[154, 154]] * 3,
    "transform_skip_flag": [[139, 139]] * 3,
    "last_sig_coeff_x_prefix": _LAST_PREFIXES,
    "last_sig_coeff_y_prefix": _LAST_PREFIXES,
    "coded_sub_block_flag": [[91, 171, 134, 141], [121, 140, 61, 154], [121, 140, 61, 154]],
    "sig_coeff_flag of luma": [
        [111, 111, 125, 110, 110, 94, 124, 108, 124, *[107, 125, 141, 179, 153, 125] * 3],
        [155, 154, 139, 153, 139, 123, 123, 63, 153, *[166, 183, 140, 136, 153, 154] * 3],
        [170, 154, 139, 153, 139, 123, 123, 63, 124, *[166, 183, 140, 136, 153, 154] * 3],
    ],
    "sig_coeff_flag of chroma": [
        [140, 139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111],
        [170, 153, 123, 123, 107, 121, 107, 121, 167, 151, 183, 140, 151, 183, 140],
        [170, 153, 138, 138, 122, 121, 122, 121, 167, 151, 183, 140, 151, 183, 140],
    ],
    "coeff_abs_level_greater1_flag of luma": [
        [140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92, 139, 107, 122, 152],
        [154, 196, 196, 167, 154, 152, 167, 182, 182, 134, 149, 136, 153, 121, 136, 137],
        [154, 196, 167, 167, 154, 152, 167, 182, 182, 134, 149, 136, 153, 121, 136, 122],
    ],
    "coeff_abs_level_greater1_flag of chroma": [
        [140, 179, 166, 182, 140, 227, 122, 197],
        [169, 194, 166, 167, 154, 167, 137, 182],
        [169, 208, 166, 167, 154, 152, 167, 182],
    ],
    "coeff_abs_level_greater2_flag": [
        [138, 153, 136, 167, 152, 152], [107, 167, 91, 122, 107, 167], [107, 167, 91, 107, 107, 167],
    ],
    # I slices have none of these.
    "cu_skip_flag": [[197, 185, 201]] * 3,
    "pred_mode_flag": [[154], [149], [134]],
    "merge_flag": [[154], [110], [154]],
    "merge_idx": [[154], [122], [137]],
    "inter_pred_idc": [[95, 79, 63, 31, 31]] * 3,
    "ref_idx": [[153, 153]] * 3,
    "abs_mvd_greater0_flag": [[154], [140], [169]],
    "abs_mvd_greater1_flag": [[198]] * 3,
    "mvp_flag": [[168]] * 3,
    "rqt_root_cbf": [[79]] * 3,
}
# fmt: on
INIT_VALUES = [[value for values in _ELEMENTS.values() for value in values[kind]] for kind in range(3)]


def initialise_contexts(contexts: Contexts, init_type: int, qp: int) -> None:
    for i in range(CONTEXT_COUNT):
        value = INIT_VALUES[init_type][i]
        contexts.states[i] = initial_state(5 * (value >> 4) - 45, 8 * (value & 15) - 16, qp)

"""Parameter sets and the slice header. What intra decoding has no use for is read and dropped."""

from dataclasses import dataclass
from typing import cast

from bitstring import Bits, Reader

from bitskip.picture.errors import StreamError, UnsupportedError

BASELINE, MAIN, EXTENDED = 66, 77, 88
I_SLICE = 2
ONE = Bits("0b1")


def u(bits: Reader, count: int) -> int:
    """7.2: an unsigned number of `count` bits."""
    return cast(int, bits.read_value(f"u{count}")) if count else 0


def leading_zeros(bits: Reader) -> int:
    """How many zeros come before the next one, which is read too."""
    return len(bits.read_past(ONE)) - 1


def ue(bits: Reader) -> int:
    """9.1: an Exp-Golomb code."""
    zeros = leading_zeros(bits)
    return (1 << zeros) - 1 + u(bits, zeros)


def se(bits: Reader) -> int:
    """9.1.1: the codes 0, 1, 2, 3, 4 stand for 0, 1, -1, 2, -2."""
    code = ue(bits)
    return (code + 1) // 2 if code % 2 else -(code // 2)


def require(is_supported: bool, feature: str) -> None:
    if not is_supported:
        raise UnsupportedError(f"the reference model does not decode {feature}")


@dataclass(frozen=True)
class Abs:
    """The prefix of an SPS: version 0 for none. The flags are the steps of format 2."""

    version: int = 0
    ranks_luma: bool = False
    ranks_chroma: bool = False
    scans_by_mode: bool = False
    joins_type: bool = False
    may_fix_qp: bool = False


@dataclass(frozen=True)
class SequenceParameters:
    abs: Abs
    id: int
    frame_num_bits: int
    order_count_type: int
    order_count_bits: int
    has_order_count_deltas: bool
    width: int  # in luma samples, before cropping
    height: int
    crop: list[int]  # luma samples to drop on the left, right, top and bottom


@dataclass(frozen=True)
class PictureParameters:
    id: int
    sequence_id: int
    has_bottom_field_order: bool
    qp: int
    chroma_qp_offsets: tuple[int, int]
    has_filter_controls: bool
    has_8x8_transform: bool


@dataclass(frozen=True, eq=False)
class Slice:
    sequence: SequenceParameters
    first_macroblock: int
    qp: int
    has_fixed_qp: bool
    has_8x8_transform: bool
    chroma_qp_offsets: tuple[int, int]
    filters_edges: bool
    filters_slice_edges: bool
    alpha_offset: int
    beta_offset: int


def read_abs_prefix(bits: Reader) -> Abs:
    """After the signature."""
    version = u(bits, 8)
    require(version in (1, 2), "this version of ABS")
    if version == 1:
        return Abs(version)
    prefix = Abs(version, *(u(bits, 1) == 1 for _ in range(5)))
    require(u(bits, 3) == 0, "tools, nor further steps of ABS")
    return prefix


def read_sequence_parameters(bits: Reader, abs: Abs) -> SequenceParameters:
    """7.3.2.1.1, up to the VUI."""
    profile = u(bits, 8)
    u(bits, 16)  # constraint flags, level_idc
    sequence_id = ue(bits)
    if profile not in (BASELINE, MAIN, EXTENDED):
        require(ue(bits) == 1, "chroma formats other than 4:2:0")
        require(ue(bits) == 0 and ue(bits) == 0, "more than 8 bits a sample")
        require(u(bits, 1) == 0, "lossless coding")
        require(u(bits, 1) == 0, "scaling lists")
    frame_num_bits = ue(bits) + 4

    order_count_type = ue(bits)
    order_count_bits = ue(bits) + 4 if order_count_type == 0 else 0
    has_order_count_deltas = False
    if order_count_type == 1:
        has_order_count_deltas = u(bits, 1) == 0
        se(bits)  # offset_for_non_ref_pic
        se(bits)  # offset_for_top_to_bottom_field
        for _ in range(ue(bits)):
            se(bits)  # offset_for_ref_frame

    ue(bits)  # max_num_ref_frames
    u(bits, 1)  # gaps_in_frame_num_value_allowed_flag
    width = 16 * (ue(bits) + 1)
    height = 16 * (ue(bits) + 1)
    require(width * height <= 8192 * 4352, "pictures beyond level 6.2")
    require(u(bits, 1) == 1, "interlace")
    u(bits, 1)  # direct_8x8_inference_flag
    crop = [2 * ue(bits) for _ in range(4)] if u(bits, 1) else [0, 0, 0, 0]
    if sum(crop[:2]) >= width or sum(crop[2:]) >= height:
        raise StreamError("cropping leaves no picture")
    return SequenceParameters(
        abs,
        sequence_id,
        frame_num_bits,
        order_count_type,
        order_count_bits,
        has_order_count_deltas,
        width,
        height,
        crop,
    )


def read_picture_parameters(bits: Reader) -> PictureParameters:
    """7.3.2.2."""
    picture_id = ue(bits)
    sequence_id = ue(bits)
    require(u(bits, 1) == 0, "CABAC")
    has_bottom_field_order = u(bits, 1) == 1
    require(ue(bits) == 0, "slice groups")
    ue(bits)  # num_ref_idx_l0_default_active_minus1
    ue(bits)  # num_ref_idx_l1_default_active_minus1
    u(bits, 3)  # weighted_pred_flag, weighted_bipred_idc
    qp = 26 + se(bits)
    se(bits)  # pic_init_qs_minus26
    cb_offset = cr_offset = se(bits)
    has_filter_controls = u(bits, 1) == 1
    u(bits, 1)  # constrained_intra_pred_flag
    require(u(bits, 1) == 0, "redundant slices")
    has_8x8_transform = False
    if not bits.at_end:
        has_8x8_transform = u(bits, 1) == 1
        require(u(bits, 1) == 0, "scaling lists")
        cr_offset = se(bits)
    return PictureParameters(
        picture_id,
        sequence_id,
        has_bottom_field_order,
        qp,
        (cb_offset, cr_offset),
        has_filter_controls,
        has_8x8_transform,
    )


def read_slice_header(
    bits: Reader,
    sequence_sets: dict[int, SequenceParameters],
    picture_sets: dict[int, PictureParameters],
    *,
    is_idr: bool,
    is_reference: bool,
) -> Slice:
    """7.3.3."""
    first_macroblock = ue(bits)
    require(ue(bits) % 5 == I_SLICE, "slices other than I")
    parameters = picture_sets.get(ue(bits))
    if parameters is None or parameters.sequence_id not in sequence_sets:
        raise StreamError("a slice comes before its parameter sets")
    sequence = sequence_sets[parameters.sequence_id]

    u(bits, sequence.frame_num_bits)
    if is_idr:
        ue(bits)  # idr_pic_id
    skip_order_count(bits, sequence, parameters)
    if is_reference:
        skip_reference_marking(bits, is_idr)
    qp = parameters.qp + se(bits)
    if not 0 <= qp <= 51:
        raise StreamError(f"a slice has the QP {qp}")

    disable_filter = ue(bits) if parameters.has_filter_controls else 0
    has_offsets = parameters.has_filter_controls and disable_filter != 1
    alpha_offset, beta_offset = (2 * se(bits), 2 * se(bits)) if has_offsets else (0, 0)
    has_fixed_qp = sequence.abs.may_fix_qp and u(bits, 1) == 1
    return Slice(
        sequence,
        first_macroblock,
        qp,
        has_fixed_qp,
        parameters.has_8x8_transform,
        parameters.chroma_qp_offsets,
        filters_edges=disable_filter != 1,
        filters_slice_edges=disable_filter == 0,
        alpha_offset=alpha_offset,
        beta_offset=beta_offset,
    )


def skip_order_count(bits: Reader, sequence: SequenceParameters, parameters: PictureParameters) -> None:
    if sequence.order_count_type == 0:
        u(bits, sequence.order_count_bits)  # pic_order_cnt_lsb
    elif sequence.has_order_count_deltas:
        se(bits)  # delta_pic_order_cnt[0]
    else:
        return
    if parameters.has_bottom_field_order:
        se(bits)


def skip_reference_marking(bits: Reader, is_idr: bool) -> None:
    """7.3.3.3."""
    if is_idr:
        u(bits, 2)  # no_output_of_prior_pics_flag, long_term_reference_flag
    elif u(bits, 1):
        while operation := ue(bits):
            for _ in range({3: 2, 5: 0}.get(operation, 1)):
                ue(bits)  # the operation's arguments

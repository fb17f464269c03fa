"""Turns a slice's headers into the structs that the compiled code works from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of, set_scaling
from cython.cimports.bitskip.reconstruction.h264.samples import (
    BOTTOM_FIELD,
    FRAME,
    TOP_FIELD,
    Picture,
    References,
)
from cython.cimports.bitskip.reconstruction.h264.slice_references import (
    set_colocation,
    set_explicit_weights,
    set_implicit_weights,
    set_lists,
    set_references,
    view_of,
)

from bitskip.bitstream.h264.abs.tables import steps_of
from bitskip.bitstream.h264.headers.slice_header import SI_SLICE, has_explicit_weights, is_switching
from bitskip.reconstruction.h264.interlace.field_lists import both_fields

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.slice_setup import SliceSetup, SliceView

    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.parameter_store import ActiveSets
    from bitskip.reconstruction.h264.pictures import DecodedPicture, Reference


def take_sets(setup: SliceSetup, sets: ActiveSets) -> int:
    for plane, matrices in enumerate(sets.scaling):
        weights = cython.declare(cython.p_const_uchar, cython.NULL)
        if matrices:
            weights = matrices
        set_scaling(cython.address(setup.scaling[plane]), weights)
    offsets = cython.declare(cython.int[2])
    offsets[0], offsets[1] = sets.pps["chroma_qp_index_offset"], sets.pps["second_chroma_qp_index_offset"]
    chroma_depth = cython.declare(cython.int, sets.sequence.format.chroma_depth)
    offset = qp_bd_offset(sets.sequence.depth)
    for qp in range(52 + offset):
        for plane in range(2):
            in_chroma_depth = qp - offset + qp_bd_offset(chroma_depth)
            setup.chroma_qps[qp][plane] = chroma_qp_of(in_chroma_depth, offsets[plane], chroma_depth)
    setup.lossless_qp = 0 if sets.sequence.sps["qpprime_y_zero_transform_bypass_flag"] else -1
    return 0


def take_header(setup: SliceSetup, coded: CodedSlice, picture: DecodedPicture, tolerant: bool) -> int:
    """After `take_sets`. `tolerant` is as for `set_colocation`."""
    header = coded.header
    setup.qp = coded.qp + qp_bd_offset(coded.sets.sequence.depth)
    setup.filter_idc = header["disable_deblocking_filter_idc"]
    setup.filter_offset_a = 2 * header["slice_alpha_c0_offset_div2"]
    setup.filter_offset_b = 2 * header["slice_beta_offset_div2"]
    setup.is_switching = is_switching(header)
    if setup.is_switching:
        qs = 26 + coded.sets.pps.pic_init_qs_minus26 + header.slice_qs_delta
        setup.switching.qs = [qs, setup.chroma_qps[qs][0], setup.chroma_qps[qs][1]]
        setup.switching.is_switch = header.sp_for_switch_flag or not coded.lists
    for structure in (FRAME, TOP_FIELD, BOTTOM_FIELD) if coded.is_mbaff else (coded.structure,):
        set_view(cython.address(setup.views[structure]), coded, picture, structure, tolerant)
    return 0


def set_view(
    view: SliceView, coded: CodedSlice, picture: DecodedPicture, structure: int, tolerant: bool
) -> int:
    lists, parameters = coded.lists, cython.address(view.parameters)
    if plane := coded.header["colour_plane_id"]:
        lists = [[one.in_plane(plane) for one in frames] for frames in lists]
    if structure != coded.structure:
        lists = [both_fields(frames, structure) for frames in lists]
    order_count = min(coded.order_counts) if structure == FRAME else coded.order_counts[structure - TOP_FIELD]
    set_parameters(parameters, coded, view_of(picture, coded.structure))
    set_lists(parameters, lists, picture.reference_indices)
    set_references(cython.address(view.references), lists)
    set_weights(cython.address(view.references), coded, lists, order_count)
    if len(lists) == 2:
        set_colocation(
            cython.address(view.colocation), lists, order_count, parameters.spatial_direct, tolerant
        )
        backward = coded.lists[1][0].picture
        if structure != FRAME and backward and not backward.has_field_pictures:  # mbAddrCol3
            view.colocation.field = structure == BOTTOM_FIELD
    return 0


def set_parameters(parameters: SliceParameters, coded: CodedSlice, picture: Picture) -> int:
    sps, pps = coded.sets.sequence.sps, coded.sets.pps
    parameters.depth, parameters.chroma_depth = picture.luma.depth, picture.chroma.depth
    parameters.chroma_format = picture.chroma_format
    parameters.width_in_mbs = picture.width_in_mbs
    parameters.macroblock_count = picture.width_in_mbs * picture.height_in_mbs
    parameters.cabac = pps["entropy_coding_mode_flag"]
    parameters.abs = parameters.abs_steps = 0
    if sps["is_abs"] and not coded.lists:
        parameters.abs = "abs_version" not in sps
        parameters.abs_steps = steps_of(sps, pps, coded.header["abs_fixed_qp_flag"])
    parameters.is_si = coded.header["slice_type"] % 5 == SI_SLICE
    parameters.transform_8x8_mode = pps["transform_8x8_mode_flag"]
    parameters.direct_8x8_inference = sps["direct_8x8_inference_flag"]
    parameters.spatial_direct = coded.header["direct_spatial_mv_pred_flag"]
    return 0


def set_weights(
    references: References, coded: CodedSlice, lists: list[list[Reference]], order_count: int
) -> int:
    if has_explicit_weights(coded.header, coded.sets.pps):
        set_explicit_weights(references, coded.header)
        for which, pictures in enumerate(lists):
            if len(pictures) > len(coded.lists[which]):  # 8.4.2.3: both fields have their frame's
                for ref_idx in range(len(pictures) - 1, 0, -1):
                    references.weights[which][ref_idx] = references.weights[which][ref_idx >> 1]
                    references.offsets[which][ref_idx] = references.offsets[which][ref_idx >> 1]
    elif len(lists) == 2 and coded.sets.pps["weighted_bipred_idc"] == 2:
        set_implicit_weights(references, lists, order_count)
    return 0

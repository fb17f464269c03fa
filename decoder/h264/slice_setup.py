"""Turns a slice's headers and reference lists into the structs that the compiled code works from."""

import cython
from cython.cimports.bitskip.bitstream.h264.parser import MAX_LIST_SIZE, Colocation, SliceParameters
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import (
    DEFAULT_WEIGHTS,
    EXPLICIT_WEIGHTS,
    IMPLICIT_WEIGHTS,
    Picture,
    References,
)
from cython.cimports.libc.string import memset

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.slice_header import has_explicit_weights
from bitskip.decoder.h264.coded_slice import CodedSlice
from bitskip.reconstruction.h264.pictures import DecodedPicture, Reference
from bitskip.reconstruction.h264.temporal_scale import distance_scale, implicit_weight


def picture_of(picture: DecodedPicture) -> Picture:
    buffer = cython.declare(PictureBuffer, picture.buffer)
    return cython.address(buffer.picture)


def set_parameters(parameters: SliceParameters, coded: CodedSlice, reference_indices: list[int]) -> int:
    sequence, pps = coded.sets.sequence, coded.sets.pps
    parameters.list_count = len(coded.lists)
    parameters.depth = sequence.depth
    parameters.width_in_mbs = sequence.width_in_mbs
    parameters.macroblock_count = sequence.macroblock_count
    parameters.has_chroma = sequence.sps["chroma_format_idc"]
    parameters.cabac = pps["entropy_coding_mode_flag"]
    parameters.abs = sequence.sps["is_abs"] and not coded.lists
    parameters.transform_8x8_mode = pps["transform_8x8_mode_flag"]
    parameters.direct_8x8_inference = sequence.sps["direct_8x8_inference_flag"]
    parameters.spatial_direct = coded.header["direct_spatial_mv_pred_flag"]
    for which, frames in enumerate(coded.lists):
        parameters.list_sizes[which] = len(frames)
        for ref_idx, frame in enumerate(frames):
            parameters.pictures[which][ref_idx] = (
                reference_indices.index(frame.picture.index) if frame.picture else -1
            )
    return 0


def set_references(references: References, coded: CodedSlice, order_count: int) -> int:
    for which, frames in enumerate(coded.lists):
        for ref_idx, frame in enumerate(frames):
            references.pictures[which][ref_idx] = picture_of(frame.picture) if frame.picture else cython.NULL
    references.weighting = DEFAULT_WEIGHTS
    if has_explicit_weights(coded.header, coded.sets.pps):
        set_explicit_weights(references, coded.header)
    elif len(coded.lists) == 2 and coded.sets.pps["weighted_bipred_idc"] == 2:
        references.weighting = IMPLICIT_WEIGHTS
        for row, first in enumerate(coded.lists[0]):
            for column, second in enumerate(coded.lists[1]):
                references.implicit_weights[row][column] = implicit_weight(order_count, first, second)
    return 0


def set_explicit_weights(references: References, header: Header) -> int:
    """7.4.3.2."""
    references.weighting = EXPLICIT_WEIGHTS
    references.log2_denominators = [header.luma_log2_weight_denom, header.chroma_log2_weight_denom]
    for which, table in enumerate((header.weights_l0, header.weights_l1 or ())):
        for ref_idx, entry in enumerate(table):
            for component, given in enumerate((entry["luma"], *(entry["chroma"] or (None, None)))):
                weight, offset = (
                    given.values() if given else (1 << references.log2_denominators[component > 0], 0)
                )
                references.weights[which][ref_idx][component] = weight
                references.offsets[which][ref_idx][component] = offset
    return 0


def set_colocation(colocated: Colocation, coded: CodedSlice, order_count: int, tolerant: bool) -> int:
    """8.4.1.2.1, 8.4.1.2.3. If `tolerant`, the first of list 0 stands in for a picture that is not in it."""
    backward: Reference = coded.lists[1][0]
    colocated.records = cython.NULL
    if backward.picture is None:
        return 0
    colocated.records = picture_of(backward.picture).macroblocks
    colocated.is_short_term = backward.long_term_index is None
    if not coded.header["direct_spatial_mv_pred_flag"]:
        memset(colocated.ref_idx, 0 if tolerant else -1, MAX_LIST_SIZE)
        indices = [frame.picture and frame.picture.index for frame in coded.lists[0]]
        for number, index in enumerate(backward.picture.reference_indices):
            if index in indices:
                colocated.ref_idx[number] = indices.index(index)
        for ref_idx, frame in enumerate(coded.lists[0]):
            colocated.scales[ref_idx] = distance_scale(order_count, frame, backward)
    return 0

"""Turns a slice's headers into the structs that the compiled code works from."""

from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_420, MONOCHROME
from cython.cimports.bitskip.reconstruction.h264.samples import References
from cython.cimports.bitskip.reconstruction.h264.slice_references import (
    set_explicit_weights,
    set_implicit_weights,
)

from bitskip.bitstream.h264.headers.slice_header import has_explicit_weights
from bitskip.decoder.h264.coded_slice import CodedSlice


def set_parameters(parameters: SliceParameters, coded: CodedSlice) -> int:
    sequence, pps = coded.sets.sequence, coded.sets.pps
    parameters.depth = parameters.chroma_depth = sequence.depth
    parameters.width_in_mbs = sequence.width_in_mbs
    parameters.macroblock_count = sequence.macroblock_count
    parameters.chroma_format = CHROMA_420 if sequence.sps["chroma_format_idc"] else MONOCHROME
    parameters.cabac = pps["entropy_coding_mode_flag"]
    parameters.abs = sequence.sps["is_abs"] and not coded.lists
    parameters.transform_8x8_mode = pps["transform_8x8_mode_flag"]
    parameters.direct_8x8_inference = sequence.sps["direct_8x8_inference_flag"]
    parameters.spatial_direct = coded.header["direct_spatial_mv_pred_flag"]
    return 0


def set_weights(references: References, coded: CodedSlice, order_count: int) -> int:
    if has_explicit_weights(coded.header, coded.sets.pps):
        set_explicit_weights(references, coded.header)
    elif len(coded.lists) == 2 and coded.sets.pps["weighted_bipred_idc"] == 2:
        set_implicit_weights(references, coded.lists, order_count)
    return 0

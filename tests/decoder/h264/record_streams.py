"""Whole streams around drawn macroblock records, each as standard H.264 and as ABS."""

from dataclasses import dataclass, field

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.parameter_sets import (
    BASELINE,
    HIGH,
    HIGH_10,
    PPS,
    SPS,
    pps_unit,
    sps_unit,
)
from bitskip.bitstream.h264.headers.slice_header import (
    B_SLICE,
    I_SLICE,
    P_SLICE,
    SLICE_REST,
    build_slice_header,
)
from bitskip.bitstream.nal import frame_unit
from bitskip.reconstruction.h264.pictures import DecodedPicture, Reference
from bitskip.reconstruction.h264.references import ReferenceStore
from tests.decoder.h264.probe_records import PictureWriter

MAX_REFERENCES = 4


@dataclass(frozen=True)
class Slice:
    length: int  # in macroblocks
    qp: int = 26
    reference_count: int = 0
    filter_idc: int = 0
    filter_offsets: tuple[int, int] = (0, 0)  # halved
    second_count: int = 0  # of list 1, which makes it a B slice
    spatial_direct: bool = True
    cabac_init_idc: int = 0


@dataclass
class RecordStream:
    size: tuple[int, int]  # in macroblocks
    depth: int = 8
    high: bool = False
    abs: bool = False  # without it, there is only the standard stream
    constrained: bool = False
    chroma_offsets: tuple[int, int] = (0, 0)
    cabac: bool = False
    records: list = field(default_factory=list)  # by picture and macroblock
    buffers: list = field(default_factory=list)
    lists: list = field(default_factory=list)  # by picture and macroblock: the pictures in each list

    def __post_init__(self):
        sps = {
            "profile_idc": HIGH_10 if self.depth > 8 else HIGH if self.high else BASELINE,
            "level_idc": 51,
            "chroma_format_idc": 1,
            "bit_depth_luma_minus8": self.depth - 8,
            "bit_depth_chroma_minus8": self.depth - 8,
            "pic_order_cnt_type": 2,
            "max_num_ref_frames": MAX_REFERENCES,
            "pic_width_in_mbs_minus1": self.size[0] - 1,
            "pic_height_in_map_units_minus1": self.size[1] - 1,
            "frame_mbs_only_flag": 1,
            "direct_8x8_inference_flag": 1,
        }
        pps = {
            "entropy_coding_mode_flag": int(self.cabac),
            "chroma_qp_index_offset": self.chroma_offsets[0],
            "deblocking_filter_control_present_flag": 1,
            "constrained_intra_pred_flag": int(self.constrained),
        }
        if self.high:
            pps |= {"transform_8x8_mode_flag": 1, "second_chroma_qp_index_offset": self.chroma_offsets[1]}
        self.sps, self.pps = SPS.complete(sps), PPS.complete(pps)
        self.store = ReferenceStore(16, MAX_REFERENCES)
        self.standard, self.in_abs_order = (sps_unit(sps, abs) + pps_unit(pps) for abs in (False, True))

    @property
    def pictures(self):
        return [buffer.planes for buffer in self.buffers]

    def add_picture(self, slices, draw_record):
        """`draw_record` gets what the neighbours allow, the previous QP'Y and the sizes of the lists."""
        index = len(self.buffers)
        picture = DecodedPicture(index, (*self.size, self.depth, 1, self.depth), [])
        writer = PictureWriter(picture, self.constrained, self.chroma_offsets)
        records = []
        self.lists.append([])
        for number, piece in enumerate(slices):
            qp = piece.qp + 6 * (self.depth - 8)
            values = self.header(piece, len(records))
            headers = [build_slice_header(values, self.sps, self.pps, abs) for abs in (False, True)]
            lists = self.store.lists(Header(SLICE_REST.defaults | values), 2 * index)
            self.lists[-1] += [[[one.picture.index for one in each] for each in lists]] * piece.length
            writer.start_slice(headers, values, qp, lists, self.pps, self.abs)
            offset_a, offset_b = (2 * half for half in piece.filter_offsets)
            controls = {
                "filter_idc": piece.filter_idc,
                "filter_offset_a": offset_a,
                "filter_offset_b": offset_b,
            }
            for _ in range(piece.length):
                record = draw_record(writer.enter(len(records), number), qp, [len(each) for each in lists])
                record.abs_skipped = writer.add(record.fields(number, controls))
                records.append(record)
                qp = record.qp
            standard, in_abs_order = writer.end_slice()
            self.standard += frame_unit(standard)
            self.in_abs_order += frame_unit(in_abs_order)
        writer.finish()
        self.store.slide(Reference(picture, index, 2 * index))
        self.records.append(records)
        self.buffers.append(writer.buffer)

    def header(self, piece, first):
        return {
            "nal_ref_idc": 1,
            "is_idr": not self.buffers,
            "first_mb_in_slice": first,
            "slice_type": B_SLICE if piece.second_count else P_SLICE if piece.reference_count else I_SLICE,
            "frame_num": len(self.buffers),
            "num_ref_idx_active_override_flag": 1,
            "num_ref_idx_l0_active_minus1": max(piece.reference_count - 1, 0),
            "num_ref_idx_l1_active_minus1": max(piece.second_count - 1, 0),
            "direct_spatial_mv_pred_flag": piece.spatial_direct,
            "cabac_init_idc": piece.cabac_init_idc,
            "slice_qp_delta": piece.qp - 26,
            "disable_deblocking_filter_idc": piece.filter_idc,
            "slice_alpha_c0_offset_div2": piece.filter_offsets[0],
            "slice_beta_offset_div2": piece.filter_offsets[1],
        }

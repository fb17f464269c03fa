"""Frames to packets. Every picture is IDR, with its own parameter sets, and a job for one thread."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.cabac.stuffing import zero_words
from bitskip.bitstream.hdr import hdr_unit
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import slice_header
from bitskip.bitstream.hevc.headers.geometry import tree_count
from bitskip.bitstream.hevc.headers.parameter_sets import PPS, SPS, parameter_set_unit
from bitskip.bitstream.hevc.headers.sei import picture_hash_unit
from bitskip.bitstream.hevc.picture import PCM_FLAG, QUARTERED_FLAG
from bitskip.bitstream.hevc.slice_writer import SliceWriter
from bitskip.bitstream.nal import START_CODE, escape
from bitskip.encoder.choices import PackedChoices, PictureInfo
from bitskip.encoder.frame_decision import FrameDecision
from bitskip.encoder.hevc import headers
from bitskip.encoder.hevc.picture_encoder import PictureEncoder
from bitskip.encoder.hevc.presets import preset_for
from bitskip.encoder.options import Options
from bitskip.encoder.packet import Packet
from bitskip.picture.errors import BitskipError
from bitskip.picture.frame import Frame
from bitskip.picture.hevc.samples import Samples

SLICE_VALUES = {"first_slice_segment_in_pic_flag": 1, "slice_sao_luma_flag": 1, "slice_sao_chroma_flag": 1}


def _padded_copy(frame: Frame) -> Samples:
    """Continues the last column and row up to the coded size."""
    samples = Samples(*headers.coded_size(frame), frame.depth, frame.depth)
    for target, plane in zip(samples.arrays, frame.planes, strict=True):
        height, width = plane.shape
        target[:height, :width] = plane
        target[:height, width:] = plane[:, -1:]
        target[height:] = target[height - 1]
    return samples


def _block_counts(cells: NDArray[Any]) -> dict[str, int]:
    """Luma modes are counted by prediction unit, all else by coding unit."""
    rows, columns = np.ogrid[0 : cells.shape[0] : 2, 0 : cells.shape[1] : 2]
    corners = cells[::2, ::2]
    firsts = corners[(rows | columns) & ((1 << corners["unit_log2"] - 2) - 1) == 0]
    whole = firsts["luma_mode"][firsts["flags"] == 0]
    quarters = cells["luma_mode"][cells["flags"] & QUARTERED_FLAG != 0]
    tallies = {
        "modes.luma": np.bincount(np.concatenate([whole, quarters])),
        "modes.chroma": np.bincount(firsts["chroma_mode"][firsts["flags"] & PCM_FLAG == 0]),
    }
    counts = {
        f"{name}.{mode}": int(n) for name, tally in tallies.items() for mode, n in enumerate(tally) if n
    }
    sizes = np.bincount(firsts["unit_log2"], minlength=7)
    return counts | {f"units.{1 << log2}x{1 << log2}": int(sizes[log2]) for log2 in range(3, 7)}


class SequenceEncoder:
    burst = 0

    def __init__(self, options: Options, first: Frame, reconstruct: bool) -> None:
        self._depth = first.depth
        self._options, self._reconstruct, self._display = options, reconstruct, first.display
        self._shapes = [plane.shape for plane in first.planes]
        self._preset = replace(preset_for(options), **options.params or {})  # type: ignore[arg-type]
        self._user = options.frame_decision and FrameDecision(options.frame_decision, options, "I")
        self._count = 0
        self._cancelled = np.zeros(1, np.uint8)

        sps, pps = headers.sps_values(first, options, self._preset), headers.pps_values(options, self._preset)
        all_pps = [pps, pps | headers.VARIED_QP] if self._user else [pps]
        self._sps, self._all_pps = SPS.complete(sps), [PPS.complete(values) for values in all_pps]
        trees = tree_count(self._sps)
        slices = min(options.slices, trees)
        self._slice_sizes = [
            end - start for start, end in pairwise(i * trees // slices for i in range(slices + 1))
        ]
        profile = headers.profile_values(headers.choose_level(first, options, slices), first.depth)
        sets = [
            (units.VPS, profile),
            (units.SPS, profile | sps),
            *((units.PPS, values) for values in all_pps),
        ]
        self._parameter_sets = b"".join(parameter_set_unit(kind, values) for kind, values in sets)
        self._parameter_sets += hdr_unit(first.display.hdr, "hevc")

    def push(self, frame: Frame, pts: Fraction) -> Iterable[Callable[[], Packet]]:
        info = PictureInfo(index=self._count, kind="I", qp=self._options.qp)
        choices = self._user.ask(frame, info) if self._user else PackedChoices()
        self._count += 1
        return [partial(self._encode, _padded_copy(frame), choices, info.index, pts, frame.time)]

    def drain(self) -> Iterable[Callable[[], Packet]]:
        return []

    def cancel(self) -> None:
        self._cancelled[0] = 1

    def _start(self, source: Samples, choices: PackedChoices) -> tuple[PictureEncoder, dict[str, int], int]:
        """With the values of the slice headers, and their QP."""
        rows, columns = (-(-side // 16) for side in self._shapes[0])
        wanted = np.full(rows * columns, self._options.qp, np.float32) if choices.qp is None else choices.qp
        if choices.qp_offsets is not None:
            wanted = (wanted + choices.qp_offsets).clip(0, 51)
        qps = np.floor(wanted + 0.5)
        qp, pps_id = round(float(qps.mean())), int(qps.min() < qps.max())
        values = SLICE_VALUES | {
            "slice_pic_parameter_set_id": pps_id,
            "slice_qp_delta": qp - self._options.qp,
        }
        header = slice_header.complete(values, units.IDR_N_LP, self._sps, self._all_pps[pps_id])
        encoder = PictureEncoder(self._sps, self._all_pps[pps_id], header, self._preset, source)
        if self._user:
            lambda_qps = wanted if choices.lambda_offsets is None else wanted + choices.lambda_offsets
            encoder.follow(qps, lambda_qps, choices.masks)
        return encoder, values, qp

    def _write(self, encoder: PictureEncoder, values: dict[str, int]) -> tuple[SliceWriter, list[bytes]]:
        writer = SliceWriter(encoder.picture)
        return writer, [escape(writer.write(units.IDR_N_LP, values, size)) for size in self._slice_sizes]

    def _encode(
        self, source: Samples, choices: PackedChoices, index: int, pts: Fraction, time: Fraction | None
    ) -> Packet:
        encoder, values, qp = self._start(source, choices)
        for size in self._slice_sizes:
            encoder.decide_slice(size, self._cancelled)
        if self._cancelled[0]:
            raise BitskipError("the encoder is closed")
        if encoder.picture.pps.cu_qp_delta_enabled_flag:
            self._write(encoder, values)  # it leaves the QPs that a decoder knows, which deblocking goes by
        encoder.filter()
        writer, slices = self._write(encoder, values)
        slices[-1] += zero_words(
            writer.bins, sum(map(len, slices)), self._depth * sum(plane.size for plane in source.arrays)
        )
        data = self._parameter_sets + b"".join(START_CODE + unit for unit in slices)
        if self._options.hash:
            data += picture_hash_unit(encoder.samples.arrays)
        bits = {
            "bits.header": 8 * len(data) - writer.data_bits,
            "bits.modes": writer.data_bits - writer.residual_bits - writer.sao_bits,
            "bits.residual": writer.residual_bits,
            "bits.sao": writer.sao_bits,
        }
        y, u, v = (
            plane[:rows, :columns]
            for plane, (rows, columns) in zip(encoder.samples.arrays, self._shapes, strict=True)
        )
        errors = [encoder.squared_error(i, columns, rows) for i, (rows, columns) in enumerate(self._shapes)]
        return Packet(
            data=data,
            index=index,
            kind="I",
            qp=qp,
            slice_bytes=sum(map(len, slices)),
            squared_error=(errors[0], errors[1], errors[2]),
            counters=Counter(encoder.counters() | bits | _block_counts(encoder.picture.cells)),
            reconstruction=Frame(y, u, v, self._depth, self._display, time=time)
            if self._reconstruct
            else None,
            pts=pts,
            dts=pts,
        )

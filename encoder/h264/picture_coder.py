"""One picture's compiled state, set up from its plan. It keeps alive all that its pointers point to."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.abs.rewriter import Rewriter
from cython.cimports.bitskip.bitstream.h264.abs.syntax import FIXED_QP
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector, clear_macroblock
from cython.cimports.bitskip.bitstream.h264.slice_writer import SliceOutput
from cython.cimports.bitskip.encoder.h264.candidates import pcm_bits
from cython.cimports.bitskip.encoder.h264.context import Allowed, ReferenceView
from cython.cimports.bitskip.encoder.h264.inter.decision import InterDecision
from cython.cimports.bitskip.encoder.h264.intra.decision import IntraDecision
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.picture_state import PictureState
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates
from cython.cimports.bitskip.encoder.h264.reference_picture import ReferencePicture
from cython.cimports.bitskip.encoder.h264.settings import SequenceSettings
from cython.cimports.bitskip.encoder.h264.slice_data import code_slice_data
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_420
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import at, cr_of, plane_over
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.slice_references import (
    set_colocation,
    set_explicit_weights,
    set_implicit_weights,
    set_lists,
    set_references,
)

from bitskip.bitstream.h264.abs.prefix import added_header_bits
from bitskip.bitstream.h264.abs.tables import steps_of
from bitskip.picture.memory import Array

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.rbsp import Bits
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.plan import PicturePlan
    from bitskip.encoder.h264.toolkit import Toolkit

NO_MASKS = np.full((1, cython.sizeof(Allowed) // 4), -1, np.int32)


class PictureCoder:
    state: PictureState
    output: SliceOutput
    rewriter: Rewriter
    added_bits: int  # the flags of ABS at the end of a slice header
    standard_bytes: int  # that the slices of ABS would take in the standard syntax
    owners: list[object]

    def __init__(
        self,
        setup: "Configuration",
        settings: SequenceSettings,
        plan: "PicturePlan",
        tools: "Toolkit",
        cancelled: Array,
    ) -> None:
        state = cython.address(self.state)
        ctx = cython.address(self.state.ctx)
        slice = cython.address(self.state.slice)
        self.owners, self.output = [settings, plan, tools, cancelled], SliceOutput()
        assert plan.picture
        own = cython.cast(ReferencePicture, plan.picture.memory, typecheck=True)
        state.source = cython.address(cython.cast(PictureBuffer, plan.source, typecheck=True).picture)
        state.picture, state.priors = cython.address(own.buffer.picture), own.priors
        if own.memory is not None:
            state.halves = own.halves
        state.publishes_rows = setup.buffer is None
        state.cancelled = cython.cast(cython.p_int, address_of(cancelled))
        state.writer = cython.address(self.output.writer)
        state.inter_decision = cython.cast(
            cython.p_void, cython.cast(InterDecision, tools.inter_decision, typecheck=True)
        )
        state.tuning = tools.parameters
        state.qps.tolerance = tools.parameters["qp_tolerance"]
        state.rd.qp = ctx.previous_qp = -1
        masks = NO_MASKS if plan.choices.masks is None else plan.choices.masks
        state.allowed = cython.cast(cython.pointer(Allowed), address_of(masks))
        state.allowed_varies = len(masks) > 1

        slice.depth = slice.chroma_depth = setup.depth
        slice.chroma_format, slice.direct_8x8_inference = CHROMA_420, True
        slice.width_in_mbs, slice.macroblock_count = setup.width_in_mbs, setup.macroblocks
        slice.cabac, slice.transform_8x8_mode = setup.cabac, setup.transform_8x8
        slice.abs, slice.spatial_direct = setup.abs_format == 1 and plan.kind == "I", setup.spatial_direct
        if tools.tool_calls:
            slice.tool = cython.cast(cython.p_void, tools.tool_calls)

        ctx.settings = cython.address(cython.cast(SequenceSettings, settings, typecheck=True).settings)
        state.previous_vectors = 16 - ctx.settings.spare_vectors  # the picture before is not finished yet
        ctx.slice, ctx.rd, ctx.work = slice, cython.address(state.rd), cython.address(state.work)
        ctx.references = cython.address(state.references)
        ctx.rates = cython.cast(cython.p_void, cython.cast(Rates, tools.rates, typecheck=True))
        ctx.intra_decision = cython.cast(
            cython.p_void, cython.cast(IntraDecision, tools.intra_decision, typecheck=True)
        )
        ctx.motion_search = cython.cast(
            cython.p_void, cython.cast(MotionSearch, tools.motion_search, typecheck=True)
        )
        ctx.luma = plane_over(state.source_samples, 16, setup.depth)
        ctx.chroma = at(ctx.luma, 0, 16)
        clear_macroblock(cython.address(ctx.blank))
        ctx.blank.filter_idc = not setup.deblock
        state.qps.lambda_offsets = self._by_macroblock(plan.choices.lambda_offsets)
        self._set_lists(plan)

    def _set_lists(self, plan: "PicturePlan") -> None:
        state, ctx, lists = cython.address(self.state), cython.address(self.state.ctx), plan.lists
        assert plan.picture
        set_lists(cython.address(state.slice), lists, plan.picture.reference_indices)
        set_references(cython.address(state.references), lists)
        if len(lists) == 2:
            set_implicit_weights(cython.address(state.references), lists, plan.order_count)
            set_colocation(
                cython.address(state.colocation), lists, plan.order_count, state.slice.spatial_direct, False
            )
        elif plan.is_fading:
            set_explicit_weights(cython.address(state.references), plan.weights)
        for which, references in enumerate(lists):
            for ref_idx, reference in enumerate(references):
                other: Any = reference.picture
                memory = cython.cast(ReferencePicture, other.memory, typecheck=True)
                view = cython.declare(
                    cython.pointer(ReferenceView), cython.address(ctx.views[which][ref_idx])
                )
                view.quarters, view.source = cython.address(memory.quarters), ctx.luma
                view.distance = plan.index - other.index
                if ref_idx == 0:
                    state.reference_priors[which] = memory.priors
            if plan.estimate:
                field = plan.estimate.backward if which else plan.estimate.forward
                ctx.planned_vectors[which] = cython.cast(cython.pointer(Vector), address_of(field.memory))

    def set_qps(self, base: float, offsets: Array | None, is_exact: bool) -> None:
        """`base` is a QP'Y. If `is_exact`, no macroblock keeps the QP before it to save bits."""
        self.state.qps.base = base
        if is_exact:
            self.state.qps.tolerance = 0
        self.state.qps.offsets = self._by_macroblock(offsets)

    def _by_macroblock(self, offsets: Array | None) -> cython.p_float:
        if offsets is None:
            return cython.NULL
        if offsets.shape != (self.state.slice.macroblock_count,) or offsets.dtype != np.float32:
            raise ValueError("there must be one offset for each macroblock")
        self.owners.append(offsets)
        return cython.cast(cython.p_float, address_of(offsets))

    def use_abs(self, sps: "Header", pps: "Header") -> bool:
        """For an I picture, after `set_qps`. Returns whether its QP is fixed."""
        is_fixed = bool(self.state.qps.offsets == cython.NULL)
        self.state.slice.abs_steps = steps_of(sps, pps, is_fixed)
        if self.state.slice.abs_steps & FIXED_QP:
            self.state.qps.tolerance = float("inf")  # no other than the slice's can be sent
        self.rewriter, self.added_bits = Rewriter(), added_header_bits(sps)
        self.state.rewriter = cython.cast(cython.p_void, self.rewriter)
        return is_fixed

    def code_slice(self, header: "Bits", qp: int, cabac_init_idc: int, first: int, end: int) -> bytes:
        """The slice's NAL unit, not yet escaped. `qp` is the header's QP'Y."""
        state = cython.address(self.state)
        start = cython.cast(cython.int, first)
        stop = cython.cast(cython.int, end)
        size = (end - first) * (pcm_bits(cython.address(state.ctx)) // 8 + 16)
        self.output.start(cython.address(state.slice), header, qp, cabac_init_idc, size)
        if state.rewriter:
            self.rewriter.start(cython.address(state.slice), header.without_last(self.added_bits), qp, size)
        with cython.nogil:
            code_slice_data(state, start, stop)
        if state.rewriter:
            self.standard_bytes += len(self.rewriter.finish())
        return self.output.finish()

    def squared_error(self, width: int, height: int) -> tuple[int, int, int]:
        source, picture = self.state.source, self.state.picture
        measure = self.state.ctx.settings.distortion.plane_ssd
        columns, rows = cython.cast(cython.int, width), cython.cast(cython.int, height)
        with cython.nogil:
            y = measure(source.luma, picture.luma, columns, rows)
            u = measure(source.chroma, picture.chroma, columns >> 1, rows >> 1)
            v = measure(cr_of(source.chroma), cr_of(picture.chroma), columns >> 1, rows >> 1)
        return y, u, v

    def bins(self) -> int:
        return self.output.writer.engine.bins

    def tallies(self) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
        """The structs Work, BitCounts and Tally."""
        return self.state.work, self.output.writer.counts, self.state.tally

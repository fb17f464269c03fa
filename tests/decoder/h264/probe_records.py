"""Writes macroblock records that a test gives, in the standard order and in ABS's, and reconstructs them."""

import cython
from cython.cimports.bitskip.bitstream.h264.direct import predict_direct
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_SKIP,
    DC_MODE,
    I_4X4,
    I_PCM,
    Macroblock,
    clear_macroblock,
    is_intra,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import MAX_MACROBLOCK_BYTES, write_macroblock
from cython.cimports.bitskip.bitstream.h264.motion import skip_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.h264.slice_writer import SliceOutput
from cython.cimports.bitskip.picture.h264.flatness import is_flat
from cython.cimports.bitskip.picture.h264.intra_modes import (
    allowed_16x16_modes,
    allowed_block_modes,
    allowed_chroma_modes,
)
from cython.cimports.bitskip.reconstruction.h264.deblocking import finish_row
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.intra import (
    AVAILABLE_4X4,
    AVAILABLE_8X8,
    reconstruct_intra,
    reconstruct_intra_4x4,
)
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual, chroma_qp_of, set_scaling
from cython.cimports.bitskip.reconstruction.h264.samples import aim_at, block_in
from cython.cimports.bitskip.reconstruction.h264.slice_references import (
    set_colocation,
    set_lists,
    set_references,
)
from cython.cimports.bitskip.reconstruction.progress import publish_lines


class PictureWriter:
    def __init__(self, picture, constrained, chroma_offsets):
        self.picture, self.buffer = picture, picture.buffer
        self.constrained, self.chroma_offsets = constrained, tuple(chroma_offsets)
        self.standard, self.in_abs_order = SliceOutput(), SliceOutput()
        set_scaling(cython.address(self.scaling), cython.NULL)

    def start_slice(self, headers, values, qp, lists, pps, abs):
        """`headers` holds the slice header's Bits for the standard stream and for the ABS one."""
        slice, picture = cython.address(self.slice), cython.address(self.buffer.picture)
        self.abs, self.lists = abs and not lists, lists
        slice.depth = slice.chroma_depth = picture.luma.depth
        slice.width_in_mbs, slice.direct_8x8_inference = picture.width_in_mbs, True
        slice.cabac, slice.transform_8x8_mode = pps.entropy_coding_mode_flag, pps.transform_8x8_mode_flag
        slice.spatial_direct, order_count = values["direct_spatial_mv_pred_flag"], 2 * self.picture.index
        self.picture.name_references(lists)
        set_lists(slice, lists, self.picture.reference_indices)
        set_references(cython.address(self.references), lists)
        if len(lists) == 2:
            set_colocation(cython.address(self.colocation), lists, order_count, slice.spatial_direct, False)
        size = picture.width_in_mbs * picture.height_in_mbs * MAX_MACROBLOCK_BYTES
        slice.abs = False
        self.standard.start(slice, headers[0], qp, values["cabac_init_idc"], size)
        slice.abs = self.abs
        self.in_abs_order.start(slice, headers[1], qp, values["cabac_init_idc"], size)

    def direct(self, address: int):
        """The motion of direct prediction, if it is possible."""
        mb = cython.declare(Macroblock, self.mb[0])
        mb.kind, mb.direct_quadrants = B_SKIP, 15
        if self.slice.list_count == 2 and predict_direct(
            cython.address(mb),
            cython.address(self.around),
            cython.address(self.slice),
            cython.address(self.colocation),
            self.colocation.records + cython.cast(cython.int, address),
        ):
            vectors = [[(mb.vectors[i][j].x, mb.vectors[i][j].y) for j in range(16)] for i in range(2)]
            return mb.shape, [[mb.ref_idx[i][j] for j in range(4)] for i in range(2)], vectors
        return None

    def enter(self, address: int, slice_number):
        """Moves to a macroblock, and says what its neighbours allow."""
        picture = cython.address(self.buffer.picture)
        y, x = divmod(address, picture.width_in_mbs)
        self.mb = picture.macroblocks + cython.cast(cython.int, address)
        self.mb.slice = slice_number
        clear_macroblock(self.mb)
        find_neighbours(cython.address(self.around), self.mb, x, y, picture.width_in_mbs, self.constrained)
        aim_at(cython.address(self.target), picture, x, y)
        available, skip = self.around.intra_available, skip_vector(cython.address(self.around))
        return {
            "4x4": [allowed_block_modes(AVAILABLE_4X4[available][i]) for i in range(16)],
            "8x8": [allowed_block_modes(AVAILABLE_8X8[available][i]) for i in range(4)],
            "16x16": allowed_16x16_modes(available),
            "chroma": allowed_chroma_modes(available),
            "skip": (skip.x, skip.y),
            "direct": self.direct(address),
        }

    def add(self, record):
        """Takes the fields of a Macroblock and of a Residual. Returns the blocks whose modes ABS made DC."""
        mb, target, scaling = self.mb, cython.address(self.target), cython.address(self.scaling)
        residual, available = cython.address(self.residual), self.around.intra_available
        mb[0] = record
        residual.luma, residual.luma_dc, residual.pcm = (
            record["luma"],
            record["luma_dc"],
            [*record["pcm"], *[0] * 128],
        )
        depth = target.luma.depth
        for i in range(2):
            for j in range(4):
                mb.ref_pictures[i][j] = (
                    self.slice.pictures[i][mb.ref_idx[i][j]] if mb.ref_idx[i][j] >= 0 else -1
                )
        for i in range(2):
            residual.chroma[i] = record["chroma"].reshape(2, 64)[i]
            residual.chroma_dc[i] = [*record["chroma_dc"][i], *[0] * 12]
            mb.chroma_qp[i] = chroma_qp_of(
                6 * (depth - 8) if mb.kind == I_PCM else mb.qp, self.chroma_offsets[i], depth
            )
        for index in range(16 if self.abs and mb.kind == I_4X4 else 0):
            block = raster_block(index)
            if is_flat(block_in(target.luma, block), AVAILABLE_4X4[available][block], mb.qp):
                mb.intra_modes[block] = DC_MODE
                mb.abs_skipped |= 1 << block
            assert reconstruct_intra_4x4(target, scaling, mb, residual, available, block)
        if is_intra(mb):
            assert reconstruct_intra(target, scaling, mb, residual, available)
        else:
            predict_inter(target, cython.address(self.references), mb)
            add_residual(target, scaling, mb, residual)
        write_macroblock(cython.address(self.in_abs_order.writer), mb, cython.address(self.around), residual)
        skipped, mb.abs_skipped = mb.abs_skipped, 0
        write_macroblock(cython.address(self.standard.writer), mb, cython.address(self.around), residual)
        return skipped

    def end_slice(self):
        """The payloads of the standard slice and of the ABS one."""
        return self.standard.finish(), self.in_abs_order.finish()

    def finish(self):
        picture = cython.address(self.buffer.picture)
        for y in range(picture.height_in_mbs):
            publish_lines(picture.progress, finish_row(picture, y))

"""Writes macroblock records that a test gives, in the standard order and in ABS's, and reconstructs them."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    DC_MODE,
    I_4X4,
    I_PCM,
    clear_macroblock,
    is_intra,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import (
    MAX_MACROBLOCK_BYTES,
    SliceWriter,
    finish_slice_data,
    write_macroblock,
)
from cython.cimports.bitskip.bitstream.h264.motion import skip_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.writer import start_writing, write_bits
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
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual, chroma_qp_of, set_scaling
from cython.cimports.bitskip.reconstruction.h264.samples import aim_at, block_in
from cython.cimports.bitskip.reconstruction.progress import publish_lines
from cython.cimports.libc.string import memset


class PictureWriter:
    def __init__(self, size, depth, references, constrained, chroma_offsets):
        self.buffer = PictureBuffer(*size, depth)
        self.reference_buffers = list(references)
        self.constrained, self.chroma_offsets = constrained, tuple(chroma_offsets)
        self.memory = [bytearray(size[0] * size[1] * MAX_MACROBLOCK_BYTES + 256) for _ in range(2)]
        set_scaling(cython.address(self.scaling), cython.NULL)
        for index, reference in enumerate(references):
            self.references.pictures[0][index] = cython.address(cython.cast(PictureBuffer, reference).picture)

    def start_slice(self, headers, qp, reference_count, transform_8x8_mode, abs):
        """`headers` holds the slice header's Bits for the standard stream and for the ABS one."""
        self.abs = abs and not reference_count
        for order in range(2):
            writer = cython.address(self.writers[order])
            memset(writer, 0, cython.sizeof(SliceWriter))
            start_writing(cython.address(writer.bits), self.memory[order])
            for digit in format(headers[order].value, f"0{headers[order].length}b"):
                write_bits(cython.address(writer.bits), 1, digit == "1")
            writer.syntax.list_count = reference_count > 0
            writer.syntax.list_sizes[0], writer.syntax.depth = (
                reference_count,
                self.buffer.picture.luma.depth,
            )
            writer.syntax.transform_8x8_mode, writer.syntax.abs = transform_8x8_mode, self.abs and order == 1
            writer.state.qp = qp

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
        write_macroblock(cython.address(self.writers[1]), mb, cython.address(self.around), residual)
        skipped, mb.abs_skipped = mb.abs_skipped, 0
        write_macroblock(cython.address(self.writers[0]), mb, cython.address(self.around), residual)
        return skipped

    def end_slice(self):
        """The payloads of the standard slice and of the ABS one."""
        for order in range(2):
            finish_slice_data(cython.address(self.writers[order]))
        return [bytes(self.memory[order][: self.writers[order].bits.position >> 3]) for order in range(2)]

    def finish(self):
        picture = cython.address(self.buffer.picture)
        for y in range(picture.height_in_mbs):
            publish_lines(picture.progress, finish_row(picture, y))

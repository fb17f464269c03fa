"""One picture's compiled state, as a Python object. It keeps alive all that its pointers point to."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import clear_macroblock
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import MAX_MACROBLOCK_BYTES
from cython.cimports.bitskip.bitstream.writer import start_writing, write_bits
from cython.cimports.bitskip.encoder.h264.candidates import pcm_bits, prepare
from cython.cimports.bitskip.encoder.h264.methods import Methods
from cython.cimports.bitskip.encoder.h264.reference_picture import ReferencePicture
from cython.cimports.bitskip.encoder.h264.site import SAD_STORE_SIZE, Allowed, Floor, StoredSads
from cython.cimports.bitskip.encoder.h264.slice_data import PictureState, code_slice_data
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import at, cr_of, plane_over
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.threads import IN_ORDER, atomic_store

if TYPE_CHECKING:
    from bitskip.bitstream.rbsp import Bits
    from bitskip.encoder.h264.headers import Headers
    from bitskip.encoder.h264.presets import Tuning


class PictureCoder:
    state: PictureState
    owners: list[object]

    def __init__(
        self,
        methods: Methods,
        headers: "Headers",
        source: PictureBuffer,
        picture: ReferencePicture,
        tuning: "Tuning",
    ) -> None:
        state, site = cython.address(self.state), cython.address(self.state.site)
        self.owners = [methods, source, picture]
        state.source = cython.address(cython.cast(PictureBuffer, source, typecheck=True).picture)
        own = cython.cast(ReferencePicture, picture, typecheck=True)
        state.picture = cython.address(own.buffer.picture)
        state.floors = cython.cast(cython.pointer(Floor), address_of(own.floors))
        state.halves = cython.NULL
        if own.memory is not None:
            state.halves = own.halves
        state.tuning = tuning._asdict() | {"max_level": headers.max_level}
        state.quality.qp = site.previous_qp = -1
        state.previous_vectors = 12  # the last macroblock of the picture before is not known yet

        site.settings = cython.address(cython.cast(Methods, methods, typecheck=True).settings)
        site.quality, site.work = cython.address(state.quality), cython.address(state.work)
        site.references, site.memory = cython.address(state.references), cython.address(state.memory)
        site.syntax.depth = headers.depth
        site.syntax.transform_8x8_mode = headers.transform_8x8_mode
        site.syntax.abs = headers.abs
        site.luma = plane_over(state.source_samples, 16, headers.depth)
        site.chroma = at(site.luma, 0, 16)
        site.place.kernels = state.picture.kernels
        clear_macroblock(cython.address(site.blank))
        site.blank.filter_idc = not headers.deblock
        prepare(site, state.candidates)
        prepare(site, state.candidates + 1)

    def predict_from(self, references: list[ReferencePicture]) -> None:
        """Makes it a P picture. The newest reference comes first."""
        self.owners.append(references)
        if self.state.site.settings.motion.stores_sads:
            store = np.zeros(SAD_STORE_SIZE * cython.sizeof(StoredSads), np.uint8)
            self.owners.append(store)
            self.state.memory.store = cython.cast(cython.pointer(StoredSads), address_of(store))
        for ref_idx in range(len(references)):
            reference = cython.cast(ReferencePicture, references[ref_idx], typecheck=True)
            self.state.references.pictures[0][ref_idx] = cython.address(reference.buffer.picture)
            self.state.site.quarters[ref_idx] = cython.address(reference.quarters)
        newest = cython.cast(ReferencePicture, references[0])
        self.state.last_floors = cython.cast(cython.pointer(Floor), address_of(newest.floors))
        self.state.site.syntax.list_sizes[0] = len(references)
        self.state.site.syntax.list_count = 1
        self.state.site.syntax.abs = False

    def allow(self, allowed: Any, block_decision: object) -> None:
        """`allowed` comes from `choices.py`: a row for each macroblock, or one for all."""
        self.owners += [allowed, block_decision]
        self.state.allowed = cython.cast(cython.pointer(Allowed), address_of(allowed))
        self.state.allowed_varies = len(allowed) > 1
        if block_decision is not None:
            self.state.site.block_decision = cython.cast(cython.p_void, block_decision)

    def code_slice(self, header: "Bits", qp: int, first: int, end: int) -> bytes:
        """The slice's NAL unit, not yet escaped. `qp` is the header's QP'Y."""
        state, writer = cython.address(self.state), cython.address(self.state.writer)
        start, stop = cython.cast(cython.int, first), cython.cast(cython.int, end)
        size = header.length // 8 + (end - first) * (pcm_bits(cython.address(state.site)) // 8 + 2)
        output = np.empty(size + 2 * MAX_MACROBLOCK_BYTES, np.uint8)
        start_writing(cython.address(writer.bits), cython.cast(cython.p_uchar, address_of(output)))
        for index, byte in enumerate(header.to_bytes()):
            count = min(header.length - 8 * index, 8)
            write_bits(cython.address(writer.bits), count, byte >> (8 - count))
        writer.syntax = state.site.syntax
        writer.state.qp, writer.state.skip_run = qp, 0
        with cython.nogil:
            code_slice_data(state, start, stop)
        return output[: writer.bits.position >> 3].tobytes()

    def cancel(self) -> None:
        atomic_store(cython.address(self.state.cancelled), 1, IN_ORDER)

    def squared_error(self, width: int, height: int) -> tuple[int, int, int]:
        source, picture = self.state.source, self.state.picture
        measure = self.state.site.settings.distortion.plane_ssd
        columns, rows = cython.cast(cython.int, width), cython.cast(cython.int, height)
        with cython.nogil:
            y = measure(source.luma, picture.luma, columns, rows)
            u = measure(source.chroma, picture.chroma, columns >> 1, rows >> 1)
            v = measure(cr_of(source.chroma), cr_of(picture.chroma), columns >> 1, rows >> 1)
        return y, u, v

    def tallies(self) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
        """The structs Work, BitCounts and Tally."""
        return self.state.work, self.state.writer.counts, self.state.tally

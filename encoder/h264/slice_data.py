"""The loop over the macroblocks of a slice: describe the site, decide, write, and finish rows behind."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    INTER,
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import finish_slice_data, write_macroblock
from cython.cimports.bitskip.bitstream.h264.motion import skip_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.candidates import make_pcm, pcm_bits
from cython.cimports.bitskip.encoder.h264.floors import find_floor, floor_left
from cython.cimports.bitskip.encoder.h264.inter.partitions import vector_count
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.reference_picture import complete_row
from cython.cimports.bitskip.encoder.h264.residual.quality import fill_quality
from cython.cimports.bitskip.encoder.h264.site import SEARCH_MARGIN, Candidate, Contest, rd_cost
from cython.cimports.bitskip.encoder.h264.slice_data import PictureState, Tally
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.plane import at, cr_of, prefetch
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of
from cython.cimports.bitskip.reconstruction.h264.samples import aim_at, prefetch_ahead
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.bitskip.reconstruction.threads import IN_ORDER, atomic_load
from cython.cimports.libc.stdint import INT64_MAX


def code_slice_data(state: PictureState, first: int, end: int) -> None:
    picture, site = state.picture, cython.address(state.site)
    site.blank.slice = first
    for address in range(first, end):
        if atomic_load(cython.address(state.cancelled), IN_ORDER):
            return
        move_to(state, address)
        commit(state, decide(state))
        # Intra prediction reads the row above before it is filtered, so the filter stays one row behind.
        if site.place.x + 1 == picture.width_in_mbs:
            if site.place.y:
                complete_row(picture, state.halves, site.place.y - 1)
            if site.place.y + 1 == picture.height_in_mbs:
                complete_row(picture, state.halves, site.place.y)
    finish_slice_data(cython.address(state.writer))


def move_to(state: PictureState, address: int) -> None:
    site, picture = cython.address(state.site), state.picture
    x, y = address % picture.width_in_mbs, address // picture.width_in_mbs
    site.address = address
    aim_at(cython.address(site.place), picture, x, y)
    picture.macroblocks[address].slice = site.blank.slice
    for line in range(0, cython.sizeof(Macroblock), 64):  # a later record, which has left the cache
        prefetch(cython.cast(cython.p_char, picture.macroblocks + address + 4) + line)
    find_neighbours(
        cython.address(site.around), picture.macroblocks + address, x, y, picture.width_in_mbs, False
    )

    prefetch_ahead(state.source, 16 * x, 16 * y, x)
    table, chroma = site.settings.distortion, at(state.source.chroma, 8 * x, 8 * y)
    copy_block(table, SHAPE_16X16, site.luma, at(state.source.luma, 16 * x, 16 * y))
    copy_block(table, SHAPE_8X8, site.chroma, chroma)
    copy_block(table, SHAPE_8X8, cr_of(site.chroma), cr_of(chroma))

    site.allowed = state.allowed + address * state.allowed_varies
    if site.allowed.qp != state.quality.qp:
        chroma_qp = chroma_qp_of(site.allowed.qp, 0, site.syntax.depth)
        fill_quality(cython.address(state.quality), site.allowed.qp, chroma_qp, cython.address(state.tuning))
        site.blank.qp = site.allowed.qp
        site.blank.chroma_qp[0] = site.blank.chroma_qp[1] = chroma_qp
    if site.previous_qp != state.writer.state.qp:
        site.previous_qp = state.writer.state.qp
        site.previous_chroma_qp = chroma_qp_of(site.previous_qp, 0, site.syntax.depth)
    if site.syntax.list_sizes[0]:
        limit_vectors(state)
        site.skip_vector = skip_vector(cython.address(site.around))
        find_floor(site, state.last_floors)


def limit_vectors(state: PictureState) -> None:
    """To the half samples that exist, to the lines that are ready, and to what the level allows."""
    site, settings = cython.address(state.site), state.site.settings
    x, y = 16 * site.place.x, 16 * site.place.y
    right = 16 * state.picture.width_in_mbs + SEARCH_MARGIN - 17 - x
    below = 16 * state.picture.height_in_mbs + SEARCH_MARGIN - 17 - y
    site.reach.left = -4 * min(x + SEARCH_MARGIN, 2047)
    site.reach.right = 4 * min(right, 2047)
    site.reach.top = -4 * min(y + SEARCH_MARGIN, settings.vertical_range)
    site.reach.bottom = 4 * min(below, reach_below(state), settings.vertical_range - 1)
    if x == 0:
        for ref_idx in range(site.syntax.list_sizes[0]):
            await_lines(state.references.pictures[0][ref_idx].progress, y + 20 + reach_below(state))
    if y + 16 < 16 * state.picture.height_in_mbs:  # for the predictive search
        prefetch(
            state.references.pictures[0][0].macroblocks[site.address + state.picture.width_in_mbs].vectors
        )
    # Leave the next macroblock enough for four quadrants.
    site.max_vectors = settings.vectors_per_two_macroblocks - max(state.previous_vectors, 4)


def reach_below(state: PictureState) -> int:
    """How far down a search may look. It is the same for any number of threads, and lets pictures overlap."""
    return max(state.site.settings.search_range + 16, 2 * state.picture.height_in_mbs, 32)


def decide(state: PictureState) -> Candidate:
    site = cython.address(state.site)
    contest = cython.declare(Contest)
    contest.best, contest.trial = state.candidates, state.candidates + 1
    contest.best.cost = INT64_MAX
    if site.syntax.list_sizes[0]:
        site.settings.decide_inter(site, cython.address(contest))
    else:
        try_intra(site, cython.address(contest))
    # This also catches the distortion of a level that was too large for the profile and got clipped.
    if contest.best.cost > rd_cost(site, 0, pcm_bits(site)):
        make_pcm(site, contest.best)
    state.floors[site.address] = floor_left(site, contest.best)
    return contest.best


def commit(state: PictureState, chosen: Candidate) -> None:
    site, writer, mb = cython.address(state.site), cython.address(state.writer), cython.address(chosen.mb)
    before = state.writer
    write_macroblock(writer, mb, cython.address(site.around), cython.address(chosen.residual))
    # The size of the buffer must not rest on the decisions having counted right.
    if writer.bits.position - before.bits.position > pcm_bits(site) + ue_length(before.state.skip_run):
        state.writer = before
        make_pcm(site, chosen)
        write_macroblock(writer, mb, cython.address(site.around), cython.address(chosen.residual))

    table = site.settings.distortion
    copy_block(table, SHAPE_16X16, site.place.luma, chosen.target.luma)
    copy_block(table, SHAPE_8X8, site.place.chroma, chosen.target.chroma)
    copy_block(table, SHAPE_8X8, cr_of(site.place.chroma), cr_of(chosen.target.chroma))
    state.picture.macroblocks[site.address] = chosen.mb
    state.previous_vectors = vector_count(mb)
    count(cython.address(state.tally), mb)


def count(tally: Tally, mb: Macroblock) -> None:
    tally.kinds[mb.kind] += 1
    if mb.kind < I_PCM:
        tally.chroma_modes[mb.chroma_mode] += 1
    if mb.kind == I_4X4:
        for block in range(16):
            tally.modes_4x4[mb.intra_modes[block]] += 1
            tally.abs_skipped += mb.abs_skipped >> block & 1
    elif mb.kind == I_8X8:
        for quadrant in range(4):
            tally.modes_8x8[mb.intra_modes[first_block_of(quadrant)]] += 1
    elif mb.kind == I_16X16:
        tally.modes_16x16[mb.intra_16x16_mode] += 1
    elif mb.kind == INTER and mb.shape != SHAPE_8X8:
        tally.shapes[mb.shape] += 1
    elif mb.kind == INTER:
        for quadrant in range(4):
            tally.shapes[mb.sub_shapes[quadrant]] += 1

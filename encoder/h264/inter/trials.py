"""Codes inter candidates in full and enters them in the contest. The inter decisions choose which."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    INTER,
    P_SKIP,
    SHAPE_4X4,
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
    part_start,
    piece_count,
)
from cython.cimports.bitskip.bitstream.h264.motion import (
    predicted_vector,
    set_reference,
    set_vectors,
)
from cython.cimports.bitskip.bitstream.h264.slice_parameters import may_use_8x8_transform
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.candidates import begin, submit
from cython.cimports.bitskip.encoder.h264.inter.partitions import (
    EVERY_REFERENCE,
    Found,
    is_compact,
    may_divide,
    reference_bits,
    search_partition,
    search_shape,
    start_motion,
)
from cython.cimports.bitskip.encoder.h264.motion.costs import difference_bits
from cython.cimports.bitskip.encoder.h264.motion.fractions import predicted_block
from cython.cimports.bitskip.encoder.h264.residual.chroma import code_chroma
from cython.cimports.bitskip.encoder.h264.residual.luma import code_inter_luma, code_inter_quadrant
from cython.cimports.bitskip.encoder.h264.site import (
    Candidate,
    Contest,
    Site,
    chroma_error,
    rd_cost,
    squared_error,
)
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.samples import block_in, quadrant_in, scale_4x4
from cython.cimports.libc.stdint import INT64_MAX, int64_t


def begin_skip(site: Site, contest: Contest) -> Candidate:
    trial = begin(site, contest, P_SKIP)
    set_reference(cython.address(trial.mb), 0, 0, 4, 4, 0, 0)
    set_vectors(cython.address(trial.mb), 0, 0, 4, 4, site.skip_vector)
    predict_inter(cython.address(trial.target), site.references, cython.address(trial.mb))
    return trial


def try_skip(site: Site, contest: Contest) -> None:
    trial = begin_skip(site, contest)
    trial.luma.distortion = squared_error(site, SHAPE_16X16, site.luma, trial.target.luma)
    trial.chroma.distortion = chroma_error(site, trial.target.chroma)
    submit(site, contest)
    site.work.inter_rd_costs += 1


def try_motion(site: Site, contest: Contest, motion: Macroblock) -> int:
    """With each transform size that the profile allows. Gives the least cost."""
    least = cython.declare(int64_t, INT64_MAX)
    for transform_8x8 in range(2 if may_use_8x8_transform(cython.address(site.syntax), motion) else 1):
        trial = begin(site, contest, INTER)
        trial.mb = motion[0]
        trial.mb.transform_8x8 = transform_8x8
        predict_inter(cython.address(trial.target), site.references, motion)
        code_inter_luma(site, trial)
        code_chroma(site, cython.address(site.quality.inter), trial)
        submit(site, contest)
        site.work.inter_rd_costs += 1
        least = min(least, trial.cost)
    return least


def try_shape(site: Site, contest: Contest, motion: Macroblock, shape: int) -> int:
    """Searches every reference picture for partitions of one shape. INT64_MAX if the user rules that out."""
    if not site.allowed.inter_shapes >> shape & 1:
        return INT64_MAX
    search_shape(site, motion, shape, EVERY_REFERENCE)
    return try_motion(site, contest, motion)


def quadrant_cost(site: Site, trial: Candidate, quadrant: int, bits: int) -> int:
    """The RD cost of one quadrant's luma, with `bits` for its motion."""
    mb = cython.address(trial.mb)
    shape, first = mb.sub_shapes[quadrant], first_block_of(quadrant)
    for piece in range(piece_count(shape)):
        block = first + part_start(shape, piece)
        vector, place = mb.vectors[0][block], block_in(trial.target.luma, block)
        prediction = predicted_block(site, mb.ref_idx[0][quadrant], block, shape, vector.x, vector.y, place)
        copy_block(site.settings.distortion, shape, place, prediction)
    bits += ue_length(shape - SHAPE_8X8) + code_inter_quadrant(site, trial, quadrant)
    scale = scale_4x4(cython.address(site.settings.scaling), True, 0, mb.qp)
    site.place.kernels.add_4x4_blocks(
        trial.target.luma, trial.residual.luma, scale, mb.coded_blocks & 0x33 << first
    )
    site.work.inter_rd_costs += 1
    source, reconstruction = quadrant_in(site.luma, quadrant), quadrant_in(trial.target.luma, quadrant)
    return rd_cost(site, squared_error(site, SHAPE_8X8, source, reconstruction), bits)


def known_quadrant(site: Site, mb: Macroblock, undivided: Macroblock, quadrant: int) -> Found:
    """Takes over the motion that an earlier search found for a whole quadrant."""
    first, ref_idx = first_block_of(quadrant), undivided.ref_idx[0][quadrant]
    vector = undivided.vectors[0][first]
    predicted = predicted_vector(mb, cython.address(site.around), 0, first, 2, 2, ref_idx)
    set_reference(mb, 0, first, 2, 2, ref_idx, ref_idx)
    set_vectors(mb, 0, first, 2, 2, vector)
    bits = difference_bits(vector.x - predicted.x) + difference_bits(vector.y - predicted.y)
    return Found(cost=0, bits=reference_bits(site, ref_idx) + bits)


def try_divided(site: Site, contest: Contest, undivided: Macroblock, references: int) -> None:
    """P_8x8, with the shape of each quadrant chosen by RD cost.

    `undivided` is NULL or has the motion of four whole quadrants. Without `references`, pieces look only in
    the picture that their whole quadrant chose.
    """
    decided = cython.declare(Macroblock)
    best = cython.declare(Macroblock)
    trial = begin(site, contest, INTER)
    mb = cython.address(trial.mb)
    start_motion(site, cython.address(best), SHAPE_8X8)
    for quadrant in range(4):
        decided = best
        least = cython.cast(int64_t, INT64_MAX)
        for shape in range(SHAPE_8X8, SHAPE_4X4 + 1):
            if not may_divide(site, cython.address(decided), quadrant, shape):
                continue
            mb[0] = decided
            mb.sub_shapes[quadrant] = shape
            if shape == SHAPE_8X8 and undivided:
                found = known_quadrant(site, mb, undivided, quadrant)
            else:
                pictures = references if references else 1 << undivided.ref_idx[0][quadrant]
                found = search_partition(site, mb, first_block_of(quadrant), shape, pictures)
            if (
                is_compact(site, mb, quadrant)
                and (cost := quadrant_cost(site, trial, quadrant, found.bits)) < least
            ):
                least, best = cost, mb[0]
        if least == INT64_MAX:
            return
    best.coded_blocks = 0
    try_motion(site, contest, cython.address(best))

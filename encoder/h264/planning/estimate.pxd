from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.planning.motion_field cimport MotionField
from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef enum:  # BlockEstimate.lists
    FROM_BEFORE = 1
    FROM_AFTER = 2

cdef enum:
    INTRA_OVERHEAD = 12  # stands for the modes

cdef struct BlockEstimate:
    int intra  # SATD
    int best  # of intra and all ways to predict
    int lists
    float own  # see macroblock_tree.py
    float inherited
    float passed_on


cdef class Estimate:
    cdef readonly int width_in_mbs, height_in_mbs
    cdef readonly long long intra_cost, cost
    cdef readonly MotionField forward, backward
    cdef BlockEstimate* blocks
    cdef object memory

    cdef float* checked_offsets(self, object offsets) except NULL

cdef int bipred_satd(
    const Distortion* table, Plane source, int x, int y,
    const Plane* before, Vector forward, const Plane* after, Vector backward,
) noexcept nogil

"""The bits of each vector difference. Motion search asks for them more often than for anything else."""

from cython.cimports.bitskip.bitstream.writer import se_length
from cython.cimports.bitskip.encoder.h264.motion.lengths import LENGTHS, LONGEST_DIFFERENCE


def tabulate() -> None:
    for index in range(2 * LONGEST_DIFFERENCE + 1):
        LENGTHS[index] = se_length(index - LONGEST_DIFFERENCE)


tabulate()

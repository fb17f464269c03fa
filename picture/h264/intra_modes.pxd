# The intra prediction modes, and the neighbours that each needs.
from bitskip.picture.h264.availability cimport LEFT, TOP, TOP_LEFT

cdef enum:  # Tables 8-2 and 8-3. Intra 16x16 shares the first three.
    VERTICAL, HORIZONTAL, DC, DOWN_LEFT, DOWN_RIGHT, VERTICAL_RIGHT, HORIZONTAL_DOWN, VERTICAL_LEFT, HORIZONTAL_UP

cdef enum:
    BLOCK_MODES = 9
    PLANE = 3  # of Intra 16x16 and of chroma

cdef enum:  # Table 8-5
    CHROMA_DC, CHROMA_HORIZONTAL, CHROMA_VERTICAL


cdef inline int modes_if(int available, int needed, int modes) noexcept nogil:
    return modes if available & needed == needed else 0


cdef inline int allowed_block_modes(int available) noexcept nogil:
    # A bit for each Intra 4x4 or 8x8 mode whose samples are available.
    return (
        1 << DC
        | modes_if(available, TOP, 1 << VERTICAL | 1 << DOWN_LEFT | 1 << VERTICAL_LEFT)
        | modes_if(available, LEFT, 1 << HORIZONTAL | 1 << HORIZONTAL_UP)
        | modes_if(available, LEFT | TOP | TOP_LEFT, 1 << DOWN_RIGHT | 1 << VERTICAL_RIGHT | 1 << HORIZONTAL_DOWN)
    )


cdef inline int allowed_16x16_modes(int available) noexcept nogil:
    return (
        1 << DC
        | modes_if(available, TOP, 1 << VERTICAL)
        | modes_if(available, LEFT, 1 << HORIZONTAL)
        | modes_if(available, LEFT | TOP | TOP_LEFT, 1 << PLANE)
    )


cdef inline int allowed_chroma_modes(int available) noexcept nogil:
    return (
        1 << CHROMA_DC
        | modes_if(available, TOP, 1 << CHROMA_VERTICAL)
        | modes_if(available, LEFT, 1 << CHROMA_HORIZONTAL)
        | modes_if(available, LEFT | TOP | TOP_LEFT, 1 << PLANE)
    )

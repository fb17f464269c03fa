# Which neighbours of a block or macroblock may be used: a set of these bits.
cdef enum:
    LEFT = 1
    TOP = 2
    TOP_RIGHT = 4
    TOP_LEFT = 8

cdef extern from "bitskip/commands/heap.h":
    void tune_allocator()

from libc.stdint cimport int64_t

from bitskip.bitstream.hevc.record cimport Square
from bitskip.encoder.hevc.search cimport Search, Trial

cdef void start_trials(Search* search, int component, Square square, int depth, bint may_skip) noexcept nogil
cdef void finish_trial(Search* search, Trial* trial) noexcept nogil
cdef void try_transform(Search* search, int mode, bint skipped, int64_t mode_cost) noexcept nogil
cdef void try_mode(Search* search, int mode, int64_t mode_cost) noexcept nogil
cdef const Trial* commit_best_trial(Search* search) noexcept nogil

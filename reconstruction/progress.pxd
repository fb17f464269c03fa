from bitskip.reconstruction.threads cimport pthread_cond_t, pthread_mutex_t

cdef struct Progress:
    int lines  # luma lines that are final
    int height  # of the whole picture
    pthread_mutex_t lock
    pthread_cond_t advanced

cdef void open_progress(Progress* progress) noexcept nogil
cdef void close_progress(Progress* progress) noexcept nogil
cdef void publish_lines(Progress* progress, int lines) noexcept nogil
cdef void await_lines(Progress* progress, int lines) noexcept nogil

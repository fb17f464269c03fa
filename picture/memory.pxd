cdef void* address_of(object array) except NULL

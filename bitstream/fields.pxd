cdef class Header(dict):
    pass

cdef object look_up(Header header, name)

cdef object _value(number, header)

# Parsing is typed, since each picture pays for it.
cimport cython

from bitskip.bitstream.rbsp cimport BitSource


cdef class Header(dict):
    pass

cdef object look_up(Header header, name)

cdef object _value(number, header)


cdef class Element:
    cpdef _parse(self, BitSource source, header, path)


cdef class Field(Element):
    cdef readonly object low, high, default

    cpdef tuple decode(self, BitSource source, header)
    cdef _check(self, value, header, name, bit)
    cpdef _parse(self, BitSource source, header, path)


cdef class u(Field):
    cdef object size

    cpdef tuple decode(self, BitSource source, header)


cdef class ue(Field):
    cpdef tuple decode(self, BitSource source, header)


cdef class se(ue):
    cpdef tuple decode(self, BitSource source, header)


cdef class Array(Element):
    cdef object count
    cdef Element entry

    cpdef _parse(self, BitSource source, header, path)


cdef class When(Element):
    cdef object condition
    cdef list members
    cdef readonly dict defaults
    cdef dict inferred

    cpdef is_present(self, BitSource source, header)
    cdef _infer(self, header)
    @cython.locals(member=Element)
    cpdef _parse(self, BitSource source, header, path)


cdef class Syntax(When):
    cdef bint lenient

    cpdef _parse(self, BitSource source, header, path)


cdef _closed(header)

# The bytes of a proof, as docs/certificate-format.md has them.

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from base.int_list cimport resized


cdef enum:  # the numbers of the rules
    END, BRANCH, COVER, CONFLICT, SYMMETRY, LEMMA, CUT, BOUND, MERGE, REPLACE, STRUCTION

cdef enum:
    NUMBER_BYTES = 10  # the most that a number of 64 bits takes


cdef struct Text:  # starts as zeros; its owner frees `data`
    unsigned char* data
    Py_ssize_t size
    Py_ssize_t capacity


cdef inline int make_space(Text* text, Py_ssize_t more) except -1 nogil:
    if text.size + more > text.capacity:
        text.data = <unsigned char*>resized(text.data, 2 * (text.size + more), 1)
        text.capacity = 2 * (text.size + more)
    return 0


cdef inline unsigned char* encode(unsigned char* at, uint64_t number) noexcept nogil:
    """Write the number, and return the place after it."""
    while number >= 128:
        at[0] = <unsigned char>(number | 128)
        at += 1
        number >>= 7
    at[0] = <unsigned char>number
    return at + 1


cdef inline int put(Text* text, uint64_t number) except -1 nogil:
    make_space(text, NUMBER_BYTES)
    text.size = encode(text.data + text.size, number) - text.data
    return 0


cdef inline int put_two(Text* text, uint64_t first, uint64_t second) except -1 nogil:
    put(text, first)
    return put(text, second)


cdef inline int put_set(Text* text, const int* rising, int count) except -1 nogil:
    make_space(text, NUMBER_BYTES * (<Py_ssize_t>count + 1))
    cdef unsigned char* at = encode(text.data + text.size, count)
    cdef int i, last = -1
    for i in range(count):
        at, last = encode(at, rising[i] - last - 1), rising[i]
    text.size = at - text.data
    return 0


cdef inline int move_tail(Text* text, Py_ssize_t start, Text* other) except -1 nogil:
    """Move the bytes from `start` on to the end of `other`."""
    if start == text.size:
        return 0
    make_space(other, text.size - start)
    memcpy(other.data + other.size, text.data + start, text.size - start)
    other.size += text.size - start
    text.size = start
    return 0


cdef inline bytes take_bytes(Text* text):
    """Return the text's bytes, and empty it."""
    cdef bytes taken = (<char*>text.data)[: text.size] if text.size else b""
    text.size = 0
    return taken

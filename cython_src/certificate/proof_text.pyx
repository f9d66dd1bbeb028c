"""Encodes arrays of numbers for a certificate."""

from libc.stdint cimport int64_t
from libc.stdlib cimport free

from certificate.text cimport Text, put, take_bytes


def encoded(const int64_t[::1] numbers):
    cdef Text text = Text(NULL, 0, 0)
    cdef Py_ssize_t i
    try:
        for i in range(numbers.shape[0]):
            put(&text, numbers[i])
        return take_bytes(&text)
    finally:
        free(text.data)

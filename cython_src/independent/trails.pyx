"""Whole trails, as trail.pxd lays them out."""

cimport independent.trail as layout

BRINGS, EVICTS, UNDECIDED = layout.BRINGS, layout.EVICTS, layout.UNDECIDED


def follow(const int[::1] trail, unsigned char[::1] states):
    if trail.shape[0]:
        with nogil:
            layout.follow_trail(&trail[0], 0, trail.shape[0], &states[0])


def is_trail(const int[::1] trail, int numbered):
    return not trail.shape[0] or layout.is_trail(&trail[0], trail.shape[0], numbered)


def rename(int[::1] trail, const int[::1] names):
    """Put `names[v]` in place of each vertex v."""
    cdef Py_ssize_t end = trail.shape[0], first, i
    with nogil:
        while end:
            first = end - 3 - trail[end - 3]
            trail[end - 2] = names[trail[end - 2]]
            for i in range(first, end - 3):
                trail[i] = names[trail[i]]
            end = first

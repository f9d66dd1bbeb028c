# Lets a long loop, with or without the GIL, obey Ctrl-C and a deadline.
#
# Call `tick` with the number of elementary steps done since the last call. Every few milliseconds
# it raises what a signal handler raises, or `errors.Expired` once the deadline has passed or
# nobody waits for the thread's work any more.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t


cdef enum:
    STEPS_BETWEEN_LOOKS = 1 << 20


cdef struct Watch:
    double deadline  # on time.monotonic()'s clock; infinity for none
    int64_t credit  # steps until the next look


cdef inline Watch watch_until(double deadline) noexcept nogil:
    return Watch(deadline, STEPS_BETWEEN_LOOKS)


cdef inline int look(Watch* watch) except -1 with gil:
    from nx_mct.errors import expire_if_due

    watch.credit = STEPS_BETWEEN_LOOKS
    PyErr_CheckSignals()
    expire_if_due(watch.deadline)
    return 0


cdef inline int tick(Watch* watch, int64_t steps) except -1 nogil:
    watch.credit -= steps
    return look(watch) if watch.credit < 0 else 0

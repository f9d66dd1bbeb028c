# A search that visits a range of roots in slices of work, and never looks at the clock.

from libc.stdint cimport INT64_MAX, int64_t

from base.watch cimport Watch


cdef struct Sweep:
    int next, stop, step  # the roots still to enter, as in `range`
    int root  # the last root that was entered
    int depth  # the number of the top frame, or -1 between roots
    Watch watch  # only counts work, by lowering a credit that never runs out
    int64_t last_credit  # the watch's credit at which the slice ends


cdef inline int begin_sweep(Sweep* sweep, roots, int count) except -1:
    if abs(roots.step) != 1 or roots and not (0 <= roots[0] < count and 0 <= roots[len(roots) - 1] < count):
        raise ValueError("the roots must be consecutive ranks")
    sweep.next, sweep.stop, sweep.step = roots.start, roots.start + len(roots) * roots.step, roots.step
    sweep.depth = -1
    sweep.watch.credit = INT64_MAX
    return 0


cdef inline object give_up_roots(Sweep* sweep):
    """The roots still to enter, which the sweep will now leave alone."""
    roots = range(sweep.next, sweep.stop, sweep.step)
    sweep.stop = sweep.next
    return roots


cdef inline bint is_finished(const Sweep* sweep) noexcept nogil:
    return sweep.depth < 0 and sweep.next == sweep.stop


cdef inline bint has_credit(const Sweep* sweep) noexcept nogil:
    return sweep.watch.credit > sweep.last_credit


cdef inline void take_root(Sweep* sweep) noexcept nogil:
    sweep.root = sweep.next
    sweep.next += sweep.step

# What else a branch on a vertex decides: its mirrors when it is dropped, or its satellites when it is taken.
#
# A mirror leaves no set of the centre's neighbours that outweighs the centre. So a set with a mirror can be
# traded for one with the centre. A satellite is all that keeps some neighbour, as heavy as the centre, from
# replacing it. Each argument sends a set to the other branch, so a node uses only one of them.

from base.bitset cimport Word, lowest, popcount
from independent.reducer cimport Reducer, drop, may_outweigh, survey, take
from independent.struction cimport RIM_WORDS, Struction, survey_rim


cdef inline int keep_mirrors(Reducer* r, Struction* s) noexcept nogil:
    """Move the centre's mirrors to the front of the surveyed rim, and return their number."""
    cdef int i, place, count = 0
    cdef Word allowed
    for place in range(s.rim_size):
        allowed = 0
        for i in range(r.around.size):
            allowed |= (~s.reach[i][place >> 6] >> (place & 63) & 1) << i
        if not may_outweigh(r, allowed, r.g.nodes[r.around.centre].weight):
            s.rim[count] = s.rim[place]
            count += 1
    r.g.work += s.rim_size * r.around.size
    return count


cdef inline int satellite_of(Reducer* r, Struction* s, int neighbour) noexcept nogil:
    """The satellite that the centre has through this neighbour, or -1."""
    cdef int w, count = 0, place = 0
    for w in range(RIM_WORDS):
        if s.reach[neighbour][w]:
            count += popcount(s.reach[neighbour][w])
            place = 64 * w + lowest(s.reach[neighbour][w])
    if count == 1 and r.around.weights[neighbour] >= r.g.nodes[r.around.centre].weight:
        return s.rim[place]
    return -1


cdef inline bint drop_with_mirrors(Reducer* r, Struction* s, int v) except -1 nogil:
    """Returns whether there were any mirrors."""
    cdef int i, mirrors = keep_mirrors(r, s) if survey(r, v) and survey_rim(r, s) else 0
    for i in range(mirrors):
        drop(r, s.rim[i])
    drop(r, v)
    return mirrors > 0


cdef inline int take_with_satellites(Reducer* r, Struction* s, int v) except -1 nogil:
    cdef bint has_satellites = survey(r, v) and survey_rim(r, s) and not keep_mirrors(r, s)
    cdef int i, satellite
    take(r, v)
    for i in range(r.around.size if has_satellites else 0):
        satellite = satellite_of(r, s, i)
        if satellite >= 0 and r.g.nodes[satellite].live:
            take(r, satellite)
    return 0

# A graph of any size as a series of small dense ones (Eppstein, Loeffler and Strash).
#
# In the numbering of ranking.pyx, the root of a clique is its highest member, and the rest are among
# the root's neighbours "ahead" of it, the lower ones. However large a hub is, those are never more
# than the degeneracy. Member i of a neighbourhood is entry i of the root's row.

from libc.stdint cimport int64_t
from libc.string cimport memset

from base.bitset cimport Word, add, bit
from base.buffers cimport hold, reserve
from base.watch cimport Watch, tick


cdef struct Ranked:
    const int64_t* offsets
    const int* neighbours
    const int* ahead  # by vertex: how many of its neighbours are lower
    int* place  # 1 + the member number of each vertex that is in the open neighbourhood, else 0
    int* found  # scratch, with one place more than the largest neighbourhood has members


cdef inline int hold_ranking(Ranked* graph, list memory, ranking) except -1:
    """Point `graph` at a `Ranking`, with scratch of its own. Returns the most members of a neighbourhood."""
    cdef int most = ranking.ahead.max(initial=0)
    graph.offsets = <const int64_t*>hold(memory, ranking.offsets, sizeof(int64_t))
    graph.neighbours = <const int*>hold(memory, ranking.neighbours, sizeof(int))
    graph.ahead = <const int*>hold(memory, ranking.ahead, sizeof(int))
    graph.place = <int*>reserve(memory, len(ranking.vertices), sizeof(int))
    graph.found = <int*>reserve(memory, most + 1, sizeof(int))
    return most


cdef inline const int* row_of(const Ranked* graph, int v) noexcept nogil:
    return graph.neighbours + graph.offsets[v]


cdef inline int degree_of(const Ranked* graph, int v) noexcept nogil:
    return <int>(graph.offsets[v + 1] - graph.offsets[v])


cdef inline int is_dominated(const Ranked* graph, int root, Watch* watch) except -1 nogil:
    """Whether one vertex behind the root extends all its cliques. This spares a large clique a cubic cost."""
    cdef const int* members = row_of(graph, root)
    cdef const int* row
    cdef int count = graph.ahead[root], i, j, k
    for i in range(count, degree_of(graph, root)):
        row = row_of(graph, members[i])
        if graph.ahead[members[i]] <= count or row[count] > root:
            continue
        j = k = 0
        while k < count and row[j] <= members[k]:  # the root is in the row, and ends the walk
            k += row[j] == members[k]
            j += 1
        if k == count:
            return True
        tick(watch, j)
    return False


cdef inline int open_neighbourhood(
    Ranked* graph, int root, Word* rows, Py_ssize_t words, Watch* watch
) except -1 nogil:
    """Write the adjacency matrix of the members."""
    cdef const int* members = row_of(graph, root)
    cdef const int* row
    cdef int count = graph.ahead[root], i, j, found
    cdef Word* own
    memset(rows, 0, count * words * sizeof(Word))
    for i in range(count):
        graph.place[members[i]] = i + 1
    for i in range(1, count):
        row = row_of(graph, members[i])
        found = 0
        for j in range(graph.ahead[members[i]]):
            graph.found[found] = graph.place[row[j]] - 1
            found += graph.place[row[j]] != 0
        own = rows + i * words
        for j in range(found):
            add(own, graph.found[j])
            rows[graph.found[j] * words + (i >> 6)] |= bit(i)
        tick(watch, 1 + 2 * graph.ahead[members[i]])
    return 0


cdef inline void close_neighbourhood(Ranked* graph, int root) noexcept nogil:
    cdef const int* members = row_of(graph, root)
    cdef int i
    for i in range(graph.ahead[root]):
        graph.place[members[i]] = 0

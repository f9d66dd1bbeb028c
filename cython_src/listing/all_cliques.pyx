"""Lists every clique lazily, by rising size and then in lexicographic order."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport INT64_MAX

from base.arena cimport Arena, release_arena
from base.watch cimport tick
from graph.rows cimport rows_of
from listing.labelling cimport labelled, numbered
from listing.rising cimport EXHAUSTED, SEARCHING, Progress, Rising, advance, begin_rising


cdef enum:
    PATIENCE = 1 << 12  # moves of the search, after which a release of the GIL pays


@cython.final
@cython.auto_pickle(False)
cdef class AllCliques:
    """Every clique of `smallest` to `largest` vertices, as a list of `labels`, or a tuple if they are None.

    `smallest` must be at most `largest`. It is not reentrant: drive it by a generator, or use it up at once.
    """

    cdef object adjacency
    cdef list labels
    cdef Arena arena
    cdef Rising search

    def __cinit__(self, adjacency, labels, int smallest=1, int largest=INT_MAX):
        self.adjacency, self.labels = adjacency, None if labels is None else list(labels)
        if labels is not None and len(self.labels) != adjacency.n:
            raise ValueError("every vertex needs one label")
        begin_rising(&self.search, rows_of(adjacency), smallest, largest, &self.arena)

    def __dealloc__(self):
        release_arena(&self.arena)

    def __iter__(self):
        return self

    def __next__(self):
        cdef Rising* s = &self.search
        tick(&s.watch, 64 + s.size)
        cdef Progress progress = advance(s, PATIENCE)
        if progress == SEARCHING:
            with nogil:
                progress = advance(s, INT64_MAX)
        if progress == EXHAUSTED:
            raise StopIteration
        return numbered(s.clique, s.size) if self.labels is None else labelled(self.labels, s.clique, s.size)

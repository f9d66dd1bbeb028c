"""A batch is some sets in one array: each as its size, and then its vertices in rising order."""

cimport cython

from listing.labelling cimport labelled


@cython.final
@cython.auto_pickle(False)
cdef class Labelled:
    """The sets of a batch, each as a fresh list. Nothing may change `labels`, which has every vertex."""

    cdef const int[::1] batch
    cdef list labels
    cdef Py_ssize_t taken

    def __cinit__(self, const int[::1] batch, list labels not None):
        self.batch, self.labels = batch, labels

    def __iter__(self):
        return self

    def __next__(self):
        if self.taken == self.batch.shape[0]:
            raise StopIteration
        cdef const int* members = &self.batch[self.taken]
        self.taken += members[0] + 1
        return labelled(self.labels, members + 1, members[0])

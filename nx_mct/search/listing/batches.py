"""The form in which searches hand on their solutions."""

from collections.abc import Callable, Iterator

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.model import NO_VERTICES

Batches = Iterator[Vertices]
"""A batch is some sets in one array: each as its size, and then its vertices in rising order."""

Floor = Callable[[], int]
"""The least weight that is still wanted. It never falls."""


def sets_of(batch: Vertices) -> Iterator[Vertices]:
    at = 0
    while at < len(batch):
        start, at = at + 1, at + 1 + int(batch[at])
        yield batch[start:at]


def batch_of(sets: list[Vertices]) -> Vertices:
    return np.concatenate([NO_VERTICES, *(part for each in sets for part in ([len(each)], each))], dtype="i4")

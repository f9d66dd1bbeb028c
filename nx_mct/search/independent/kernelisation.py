"""The stronger reductions, which go on where `transforms/reductions.py` stops."""

import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import blow_up
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.run import Run


class Kernel(NamedTuple):
    """A graph whose optimum is the original's less `gain`. It has weights even if the original had none."""

    adjacency: Adjacency
    weights: Weights
    gain: int
    n: int  # of the original
    kept: Vertices  # the trail's names for its vertices
    numbered: int  # the trail's names are below this, and the original's come first
    trail: NDArray[np.int32]

    def lift(self, vertices: Vertices) -> Vertices:
        """An independent set of the original that outweighs this one by at least `gain`."""
        chosen = np.zeros(self.numbered, np.uint8)
        chosen[self.kept[vertices]] = True
        blow_up.lift(self.trail, chosen)
        return chosen[: self.n].nonzero()[0].astype(np.int32)

    def digest(self) -> int:
        """It fits an int32."""
        arrays = (*self.adjacency, self.weights, np.array([self.gain]))
        return zlib.crc32(np.concatenate(arrays).astype("<i8").tobytes()) >> 1


def unreduced(adjacency: Adjacency, weights: Weights) -> Kernel:
    n = adjacency.n
    return Kernel(adjacency, weights, 0, n, np.arange(n, dtype=np.int32), n, np.empty(0, np.int32))


def kerneliser_for(adjacency: Adjacency, weights: Weights, run: Run) -> tuple[blow_up.Kerneliser, bool]:
    """One that has blown the graph up for as long as that paid, and whether it has more to try."""
    meter, tuning = run.meter, run.tuning
    kerneliser = blow_up.Kerneliser(adjacency, weights, tuning, meter.deadline)
    credit = tuning.blow_up_credit * kerneliser.n
    has_more = kerneliser.advance(credit, tuning.blow_up_reward, meter.deadline)
    meter.work += kerneliser.work
    return kerneliser, has_more

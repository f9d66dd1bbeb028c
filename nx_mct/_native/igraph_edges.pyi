import numpy as np
from numpy.typing import NDArray

def copy_pairs(graph: object, capsule: object, n: int, m: int) -> NDArray[np.int32] | None: ...

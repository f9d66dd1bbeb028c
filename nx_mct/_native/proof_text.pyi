import numpy as np
from numpy.typing import NDArray

def encoded(numbers: NDArray[np.int64]) -> bytes: ...

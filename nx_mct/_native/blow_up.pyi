import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.tuning import Tuning

RULES: dict[str, int]

class BlowUp:
    attempts: int
    n: int
    work: int
    def __init__(
        self,
        adjacency: Adjacency,
        weights: Weights,
        tuning: Tuning,
        deadline: float,
        rules: int = ...,
        limits: tuple[int, int] | None = None,
        keeps_transcript: bool = False,
    ) -> None: ...
    def advance(self, credit: int, reward: int, deadline: float, last_attempt: int = ...) -> bool: ...
    def transcript(self) -> NDArray[np.int32]: ...
    def reduction(self) -> tuple[Adjacency, Weights, int, int, Vertices, int, NDArray[np.int32]]: ...

from collections.abc import Iterable

from nx_mct.adjacency import Bits, Vertices

def grown_classes(bits: Bits, seeds: Iterable[Iterable[int]]) -> tuple[Vertices, Vertices]: ...

class Filtering:
    work: int
    branches: int
    def __init__(self, rows: Bits, starts: Vertices, largest_revised: int) -> None: ...
    def search(
        self, chosen: Vertices, candidates: Vertices, portion: float, best: int, budget: int
    ) -> tuple[Vertices | None, list[tuple[Vertices, Vertices, float]]]: ...

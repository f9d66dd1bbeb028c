from nx_mct.adjacency import Vertices

def with_line_feeds(text: bytes) -> bytes: ...

class Pairs:
    @property
    def count(self) -> int: ...
    def add(self, u: int, v: int) -> None: ...

def scan_dimacs(pairs: Pairs, n: int, block: bytes, position: int) -> tuple[int, int]: ...
def scan_matrix(pairs: Pairs, n: int, values: int, block: bytes, position: int) -> tuple[int, int]: ...

class MetisRows:
    rows: int
    weights: list[int]
    def __init__(self, pairs: Pairs, n: int, leading: int, weight_at: int, edge_weights: bool) -> None: ...
    def scan(self, block: bytes, position: int) -> tuple[int, int]: ...

def split(line: bytes, delimiter: int, most: int) -> list[bytes] | None: ...

class LabelRows:
    names: dict[bytes, int]
    first_lines: list[int]
    tight_comment: int
    cut_name: int
    stray_quote: int
    unclosed: bool
    further: bool
    notes_have_quotes: bool
    def __init__(
        self,
        pairs: Pairs,
        delimiter: int,
        columns: tuple[int, int],
        header: tuple[bytes, bytes] | None,
        line: int,
    ) -> None: ...
    def scan_cells(self, block: bytes, position: int) -> tuple[int, int]: ...
    def scan(self, block: bytes, position: int) -> tuple[int, int]: ...

def renumber(ends: Vertices) -> Vertices: ...

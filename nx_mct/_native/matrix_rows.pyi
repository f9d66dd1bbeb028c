EMPTY: int
ZERO: int
ONE: int
NUMBER: int
WORD: int

def cell_kinds(line: bytes, delimiter: int) -> bytes: ...

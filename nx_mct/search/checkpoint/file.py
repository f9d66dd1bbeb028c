"""A checkpoint's place on disk."""

import os
import stat
from collections.abc import Iterable

from nx_mct.errors import Damaged
from nx_mct.search.checkpoint.format import MAGIC
from nx_mct.whole_file import WholeFile


class CheckpointFile(WholeFile):
    def __init__(self, path: str) -> None:
        super().__init__(path, "checkpoint")

    def read(self) -> bytes | None:
        """None if there is no file yet."""
        try:
            mode = os.stat(self.path).st_mode
        except FileNotFoundError:
            return None
        if not stat.S_ISREG(mode):
            raise Damaged("is not a regular file")
        with open(self.path, "rb") as file:
            start = file.read(len(MAGIC))
            if start != MAGIC:
                raise Damaged("is damaged, or is not a checkpoint of nx-mct" if start else "is an empty file")
            return start + file.read()

    def write(self, pieces: Iterable[bytes | memoryview]) -> None:
        with self.replaced() as draft:
            draft.writelines(pieces)

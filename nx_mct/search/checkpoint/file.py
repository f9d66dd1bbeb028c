"""A checkpoint's place on disk."""

import errno
import os
import stat
from collections.abc import Iterable

from nx_mct.errors import Damaged
from nx_mct.search.checkpoint.format import MAGIC
from nx_mct.search.checkpoint.lock import Lock
from nx_mct.whole_file import WholeFile


class CheckpointFile(WholeFile):
    def __init__(self, path: str) -> None:
        super().__init__(path, "checkpoint")
        self._lock = Lock(os.path.join(self._folder, self._draft_prefix + "lock"))

    def open(self) -> None:
        """Claim it until `close`. What is no regular file is left for `read` to refuse."""
        if (os.path.isfile(self.path) or not os.path.exists(self.path)) and not self._lock.acquire():
            message = "another search is using the checkpoint: wait for it to end, or use another path"
            raise BlockingIOError(errno.EAGAIN, message, self.given)

    def close(self) -> None:
        self._lock.release()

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

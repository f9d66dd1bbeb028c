"""Keeps a second search off a checkpoint. The system frees the lock when its process dies."""

import os
import sys
from contextlib import suppress
from io import FileIO

from filelock import lock_descriptor


def _open_or_create(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)


class Lock:
    """The lock has a file of its own, since every save replaces the checkpoint's. `filelock.FileLock` would
    leave that file behind.

    `release` undoes whatever `acquire` did, wherever Ctrl-C stopped either of them.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._file: FileIO | None = None
        self._is_held = False

    def acquire(self) -> bool:
        """False if another search has it. Where no lock can be had, as on some network disks, it is True."""
        while not self._is_held:
            self.release()
            try:
                self._file = FileIO(self._path, "r+", opener=_open_or_create)
                if not lock_descriptor(self._file.fileno(), blocking=False):
                    return False
            except OSError:
                self._is_held = self._file is not None
                return True
            with suppress(FileNotFoundError):  # its last holder may have removed it since it was opened
                self._is_held = os.path.samestat(os.fstat(self._file.fileno()), os.stat(self._path))
        return True

    def release(self) -> None:
        if self._file is None:
            return
        if self._is_held:
            self._is_held = False
            with suppress(OSError):
                if sys.platform == "win32":  # which removes no open file, and so none that another search has
                    self._file.close()
                os.unlink(self._path)
        with suppress(OSError):
            self._file.close()

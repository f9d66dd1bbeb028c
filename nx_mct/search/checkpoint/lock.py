"""Keeps a second search off a checkpoint. The system frees the lock when its process dies."""

import errno
import os
import sys
from contextlib import suppress
from io import FileIO

if sys.platform == "win32":
    import msvcrt

    def _take(file: FileIO) -> bool:
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except OSError:  # of any kind, since Wine gives no reason
            return False
        return True

    def _remove(file: FileIO) -> None:
        file.close()
        os.unlink(file.name)  # which fails if another search has opened it

else:
    import fcntl

    def _take(file: FileIO) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EWOULDBLOCK, errno.EACCES)
        return True

    def _remove(file: FileIO) -> None:
        os.unlink(file.name)


def _open_or_create(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)


class Lock:
    """It has a file of its own, since every save replaces the checkpoint's.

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
            except OSError:
                return True
            if not _take(self._file):
                return False
            with suppress(FileNotFoundError):  # its last holder may have removed it since it was opened
                self._is_held = os.path.samestat(os.fstat(self._file.fileno()), os.stat(self._path))
        return True

    def release(self) -> None:
        if self._file is None:
            return
        if self._is_held:
            self._is_held = False
            with suppress(OSError):
                _remove(self._file)
        with suppress(OSError):
            self._file.close()

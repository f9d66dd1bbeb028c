"""Keeps a second search off a checkpoint. The system frees the lock when its process dies."""

import errno
import os
import sys
from contextlib import suppress

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> bool:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError:  # of any kind, since Wine gives no reason
            return False
        return True

    def _give_up(descriptor: int, path: str) -> None:
        os.close(descriptor)
        os.unlink(path)  # which fails if another search has opened it

else:
    import fcntl

    def _take(descriptor: int) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EWOULDBLOCK, errno.EACCES)
        return True

    def _give_up(descriptor: int, path: str) -> None:
        try:
            os.unlink(path)
        finally:
            os.close(descriptor)


class Lock:
    """It has a file of its own, since every save replaces the checkpoint's."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._descriptor: int | None = None

    def acquire(self) -> bool:
        """False if another search has it. Where no lock can be had, as on some network disks, it is True."""
        while True:
            try:
                descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
            except OSError:
                return True
            if not _take(descriptor):
                os.close(descriptor)
                return False
            with suppress(FileNotFoundError):  # its last holder may have removed it since it was opened
                if os.path.samestat(os.fstat(descriptor), os.stat(self._path)):
                    self._descriptor = descriptor
                    return True
            os.close(descriptor)

    def release(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            with suppress(OSError):
                _give_up(descriptor, self._path)

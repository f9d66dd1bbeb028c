"""A place on disk where the file is always a whole one, the old or the new."""

import errno
import os
import re
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

DISK_FULL = (errno.ENOSPC, errno.EDQUOT)
_STEM_CHARACTERS = 48  # of up to four bytes each, in a name of at most 255


class WholeFile:
    def __init__(self, path: str, kind: str) -> None:
        self.given, self._kind = path, kind
        self.path = os.path.realpath(path)  # a link stays a link, and the process may change its folder
        self._folder, name = os.path.split(self.path)
        if len(name) > _STEM_CHARACTERS:  # long names may differ only at the end
            name = f"{name[:_STEM_CHARACTERS]}{zlib.crc32(os.fsencode(name)):08x}"
        self._draft_prefix = f".{name}.nx-mct-"

    def check_writable(self) -> None:
        """Fail now rather than after a long search. A full disk may have room by then."""
        try:
            if os.path.exists(self.path) and not os.access(self.path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            with self._draft():
                pass
        except OSError as error:
            if error.errno not in DISK_FULL:
                raise OSError(
                    error.errno, f"cannot write the {self._kind}: {error.strerror}", self.given
                ) from None

    def remove_drafts(self) -> None:
        """Those that a killed process left."""
        pattern = re.compile(re.escape(self._draft_prefix) + "[0-9a-f]{12}")
        with suppress(OSError):
            for name in filter(pattern.fullmatch, os.listdir(self._folder)):
                os.unlink(os.path.join(self._folder, name))

    @contextmanager
    def replaced(self) -> Iterator[BinaryIO]:
        """An empty file, which takes the place unless the block raises."""
        with self._draft() as draft:
            with suppress(OSError):
                shutil.copymode(self.path, draft.name)
            yield draft
            draft.flush()
            _sync(draft.fileno())
            draft.close()
            os.replace(draft.name, self.path)
        with suppress(OSError):  # not every system can sync a folder
            folder = os.open(self._folder, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    @contextmanager
    def _draft(self) -> Iterator[BinaryIO]:
        path = os.path.join(self._folder, self._draft_prefix + os.urandom(6).hex())
        try:
            with open(path, "xb") as file:
                yield file
        finally:
            with suppress(OSError):
                os.unlink(path)


def _sync(descriptor: int) -> None:
    if sys.platform == "darwin":  # where fsync leaves the data in the drive's own cache
        import fcntl

        with suppress(OSError):  # not every file system can
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)

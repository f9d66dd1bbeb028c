"""Replaces a file atomically, so that its path always holds either the whole old file or the whole new."""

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
_STEM_CHARACTERS = 48  # A draft keeps this many characters of the name: up to 4 bytes each, of 255 allowed.


class WholeFile:
    def __init__(self, path: str, kind: str) -> None:
        self.given, self._kind = path, kind
        self.path = os.path.realpath(path)  # A symbolic link is not replaced, and `chdir` does no harm.
        self._folder, name = os.path.split(self.path)
        if len(name) > _STEM_CHARACTERS:  # long names may differ only at the end
            name = f"{name[:_STEM_CHARACTERS]}{zlib.crc32(os.fsencode(name)):08x}"
        self._draft_prefix = f".{name}.nx-mct-"

    def check_writable(self) -> None:
        """Fails now rather than after a long search. A full disk passes, since it may have room by then."""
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
        """Deletes the temporary files that a killed process left beside this file."""
        pattern = re.compile(re.escape(self._draft_prefix) + "[0-9a-f]{12}")
        with suppress(OSError):
            for name in filter(pattern.fullmatch, os.listdir(self._folder)):
                os.unlink(os.path.join(self._folder, name))

    @contextmanager
    def replaced(self) -> Iterator[BinaryIO]:
        """Yields an empty draft, which replaces the file unless the block raises."""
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
    if sys.platform == "darwin":  # On macOS, fsync leaves the data in the drive's own cache.
        import fcntl

        with suppress(OSError):  # Some file systems do not support a full sync.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)

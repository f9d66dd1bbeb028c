"""Zip archives, which .npz and .xlsx files are too."""

import re
import zipfile
from typing import Any

from numpy.typing import NDArray

from nx_mct.files import arrays, libraries, limits, unpacking
from nx_mct.files.content import Content
from nx_mct.files.detection import format_of_name
from nx_mct.tables.faults import Fault, check_memory, quoted

_NO_DATA = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|\.[^./]|(?:readme|licen[cs]e|citation|copying)[^/]*$)|\.(?:html?|md|pdf|png|jpe?g)$|/$"
)


class Archive:
    def __init__(self, content: Content) -> None:
        self.file, self._encoding = content.seekable(), content.encoding
        with libraries.faults_of("as a zip archive"):
            self._zip = zipfile.ZipFile(self.file)
        members = self._zip.infolist()
        self.names = [member.filename for member in members]
        # zipfile never unpacks more than a member's stated size.
        self.unpacked_size = sum(member.file_size for member in members)
        limits.check_expansion("zip", self.unpacked_size, content.file.seek(0, 2))
        # Python unpacks the other methods without a bound on each piece.
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise Fault("the zip archive uses a method other than deflate: unpack it first")

    def member(self, name: str) -> Content:
        with libraries.faults_of("zip data"):
            file = self._zip.open(name)
            if unpacking.is_packed(file):  # each layer could expand up to the limit
                raise Fault("the file is compressed twice: unpack it once")
            return Content(file, self._encoding)

    def arrays(self) -> dict[str, NDArray[Any] | None]:
        check_memory(self.unpacked_size * arrays.MEMORY_PER_BYTE)
        return {name.removesuffix(".npy"): arrays.loaded(self.member(name).whole(1)) for name in self.names}

    def graph_name(self) -> str:
        """The one member that is neither documentation nor beside a file of a graph's own format."""
        names = [name for name in self.names if not _NO_DATA.search(name)]
        own = [n for n in names if format_of_name(n) and not n.lower().endswith((".csv", ".tsv", ".json"))]
        if len(own or names) != 1:
            found = f"{len(own or names)} files that could be the graph" if names else "no file of data"
            raise Fault(
                f"the zip archive has {found}: unpack it ({quoted(', '.join(own or self.names), 200)})"
            )
        return (own or names)[0]

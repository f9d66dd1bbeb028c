"""Zip archives, which .npz and .xlsx files are too."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from nx_mct.inputs.files import arrays, libraries, limits, unpacking
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.detection import format_of_name
from nx_mct.inputs.files.faults import Fault, quoted

_MEMORY_PER_BYTE = 8  # its directory becomes Python objects
_NO_DATA = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|\.[^./]|(?:readme|licen[cs]e|citation|copying)[^/]*$)|\.(?:html?|md|pdf|png|jpe?g)$|/$"
)


class Archive:
    def __init__(self, content: Content) -> None:
        self.data = content.whole(_MEMORY_PER_BYTE)
        self._stored_size = content.stored_size
        with libraries.faults_of("as a zip archive"):
            self._zip = zipfile.ZipFile(io.BytesIO(self.data))
        members = self._zip.infolist()
        self.names = [member.filename for member in members]
        # No member gives more than its stated size.
        self.unpacked_size = sum(member.file_size for member in members)
        limits.check_expansion("zip", self.unpacked_size, content.stored_size())
        # Python unpacks the other methods without a bound on each piece.
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise Fault("the zip archive uses a method other than deflate: unpack it first")

    def member(self, name: str) -> Content:
        def chunks() -> Iterator[bytes]:
            with libraries.faults_of("zip data"):
                file = self._zip.open(name)
            while True:
                with libraries.faults_of("zip data"):
                    chunk = file.read(unpacking.CHUNK_BYTES)
                if not chunk:
                    return
                yield chunk

        return Content(chunks, self._stored_size)

    def arrays(self) -> dict[str, NDArray[Any] | None]:
        limits.check_memory(self.unpacked_size * arrays.MEMORY_PER_BYTE)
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

import pytest

from nx_mct import read_graph


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes under a name, and reads the graph."""

    def read(data, name="graph", format=None, **options):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return read_graph(path, format, **options)

    return read

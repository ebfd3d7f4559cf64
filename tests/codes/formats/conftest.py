import pytest

from qclattice.codes import load


@pytest.fixture
def read(tmp_path):
    """Loads a text or bytes from a file whose name tells nothing of its format."""

    def read(content, **options):
        path = tmp_path / "no-suffix"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **options)

    return read

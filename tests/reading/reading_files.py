"""What the tests of readers share. misread/ has small files in the form of public ones."""

from pathlib import Path

import pytest

import orthobar as ob

MISREAD = Path(__file__).parent / "misread"
#: In kg/mol.
WATER = 0.01801527
SPIRIT = ["ethanol", "water"]


def files(number):
    return sorted(MISREAD.glob(f"{number}_*"))


def file(number):
    (path,) = files(number)
    return path


def kinds(data):
    return [(each.kind, each.property) for each in data.series]


@pytest.fixture
def read(tmp_path):
    """Reads a text or bytes as a data file."""

    def read(content, fluid="water", name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ob.read_data(path, fluid, **options)

    return read

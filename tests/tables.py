"""Read the check values in tests/data, and the papers' tables in the package."""

import csv
from pathlib import Path

from orthobar._papers import printed

DATA = Path(__file__).parent / "data"


def read_table(name, folder=DATA):
    """The rows of <name>.csv as dicts: numbers as float, empty cells as None, text as str."""
    lines = (folder / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _parse(cell) for column, cell in row.items()} for row in rows]


def read_printed(name):
    """The same, of a table that `orthobar reproduce` shows."""
    return read_table(name, printed.FOLDER)


def _parse(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None

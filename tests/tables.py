"""Read the published tables and the check values in tests/data."""

import csv
from pathlib import Path

DATA = Path(__file__).parent / "data"


def read_table(name):
    """The rows of data/<name>.csv as dicts: numbers as float, empty cells as None, text as str."""
    lines = (DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _parse(cell) for column, cell in row.items()} for row in rows]


def _parse(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None

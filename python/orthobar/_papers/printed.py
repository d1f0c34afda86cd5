"""The numbers that the papers print, kept as text because their digits tell their precision."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "data" / "papers"


def rows(name: str) -> list[dict[str, str]]:
    """The rows of a table. The comments at the top of its file give the source."""
    lines = (FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def values(name: str) -> dict[str, str]:
    """The values of a table of single numbers, by quantity."""
    return {row["quantity"]: row["value"] for row in rows(name)}

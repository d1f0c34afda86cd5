"""The rows of the CSV database files of Clapeyron.jl."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orthobar._errors import InputError, warn
from orthobar._reading import numbers, sources
from orthobar._reading.sources import Source

_DESCRIPTIVE = re.compile(r"source.*|cas\d?|dippr.*|.*smiles.*|inchi.*|species\d?|site\d|notes?|")
BOND = ("epsilon_assoc", "bondvol")


class Row(NamedTuple):
    source: Source
    line: int
    cells: dict[str, str]
    decimal: str
    #: The points and commas that occur in the numbers of the file.
    marks: set[str]

    def error(self, cause: str, column: str = "") -> InputError:
        return self.source.error(cause, self.line, column and f"column {column!r:.60}")

    def number(self, column: str) -> float | None:
        """None for an empty cell, which is not zero."""
        cell = self.cells.get(column, "")
        if len(self.marks) > 1 and numbers.may_be_thousands(cell.replace(",", ".")):
            cause = f"{cell!r} is ambiguous among both decimal points and commas: write one kind"
            raise self.error(cause, column)
        decimal = self.decimal if "," in cell else "."
        try:
            value = numbers.convert_cell(cell, decimal, " ")
        except ValueError:
            raise self.error(f"cannot read {cell!r:.60} as a number", column) from None
        return None if math.isnan(value) else value

    def species(self, column: str) -> list[str]:
        return [name.strip().removesuffix(".") for name in self.cells[column].split("~|~")]

    def refuse_others(self, known: Sequence[str], model: str) -> None:
        for column, cell in self.cells.items():
            if column in known or _DESCRIPTIVE.fullmatch(column) or numbers.is_missing(cell):
                continue
            if cell[0].isalpha():
                warn(str(self.error("this text is not used", column)), UserWarning)
            elif not numbers.looks_numeric(cell) or self.number(column):
                raise self.error(f"our {model} has no such parameter, and cannot honour it", column)


class Table(NamedTuple):
    """Its kind, which the columns tell; the text above its header, in lower case; its rows."""

    kind: str
    title: str
    rows: list[Row]


def read_table(source: Source) -> Table:
    lines = sources.lines_of(source.text())
    above = ""
    for number, line in enumerate(itertools.islice(lines, 50), 1):
        for delimiter in sources.DELIMITERS[:3]:
            header = [cell.strip().casefold() for cell in sources.split_heading(line, delimiter)]
            if len(header) > 1 and {"species", "species1"} & set(header):
                rows = list(_rows(source, header, lines, delimiter, number))
                kind = "like" if "species" in header else "assoc" if "site1" in header else "unlike"
                needed = {"unlike": ["species2"], "assoc": ["species2", "site2", *BOND]}
                for column in (each for each in needed.get(kind, ()) if each not in header):
                    raise source.error(f"the column {column!r} is missing", number)
                if "groups" in header:
                    raise source.error("a table of groups, and we have no group contribution")
                return Table(kind, above.casefold(), rows)
        above += line
    raise source.error("neither JSON of FeOs nor a Clapeyron table with a column 'species'")


def _rows(
    source: Source, header: list[str], lines: Iterator[str], delimiter: str, skipped: int
) -> Iterator[Row]:
    for column in filter(None, header[: sources.MOST_COLUMNS]):
        if header.count(column) > 1:
            raise source.error(f"two columns are named {column!r:.60}", skipped)
    marks: set[str] = set()
    for line, cells in sources.text_rows(source, lines, delimiter, skipped):
        if any(cells := [cell.strip() for cell in cells]):
            decimal = "." if delimiter == "," else ","
            if decimal == ",":
                marks.update(set(".,") & set("".join(filter(numbers.looks_numeric, cells))))
            row = Row(source, line, dict.fromkeys(header, ""), decimal, marks)
            row.cells.update(zip(header, cells, strict=False))
            if any(cells[len(header) :]):
                row.cells["(beyond the header)"] = delimiter.join(cells[len(header) :])
            yield row

"""A table with its header found and its columns read."""

import array
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import InputError
from orthobar._reading import headings, numbers, sources, units
from orthobar._reading.headings import KINDS, TEXT_KINDS, Heading
from orthobar._reading.numbers import BREAK
from orthobar._reading.sources import Row, Source

#: How far down the header may stand, in lines; and five times its longest, in characters.
_LONGEST_PREAMBLE = 500
_LONGEST_HEADER = 20_000
_ROWS_AT_ONCE = 4096
PHASES = {"liquid": "liquid", "liq": "liquid", "l": "liquid"} | dict.fromkeys(
    ("vapor", "vapour", "vap", "gas", "v", "g"), "vapor"
)


@dataclass(eq=False)
class Column:
    index: int
    text: str
    heading: Heading
    chunks: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"column {self.index + 1} ({self.text!r:.60})"


class Table:
    """The columns of a table whose headings have a meaning, as text until they are asked for."""

    def __init__(
        self, source: Source, header: Row, rows: Iterator[Row], delimiter: str, decimal: str | None
    ) -> None:
        self.source = source
        self.header_line = header[0]
        self.notes: list[str] = []
        #: The line of each row.
        self.lines = array.array("q")
        #: Called with the columns that turn out to have empty cells.
        self.on_empty_cells: Callable[[list[int]], None] | None = None
        self._delimiter = delimiter

        texts, rows = _with_units(header[1], rows)
        self._width = len(texts)
        parsed = [headings.parse(text) for text in texts]
        self.columns = [Column(i, texts[i], each) for i, each in enumerate(parsed) if each]
        #: The headings of the other columns.
        self.unknown = [text for text, each in zip(texts, parsed, strict=True) if text and not each]
        self._unnamed = [i for i, text in enumerate(texts) if not text]
        self._phase = next(
            (each.index for each in self.columns if each.heading.kind == "phase"), None
        )
        self._read(rows, header[1])
        if not self.lines:
            raise source.error("there are no rows under the header", self.header_line)
        self._decimal, self._grouping = self._marks(decimal)

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, cause: object, column: Column, row: int | None = None) -> InputError:
        line = self.header_line if row is None else self.lines[row]
        return self.source.error(cause, line, column.label)

    def require(self, good: Any, column: Column, cause: str) -> None:
        """Refuses the first row that is not `good`."""
        if not np.all(good):
            row = int(np.argmin(good))
            cell = column.chunks[row // _ROWS_AT_ONCE].split(BREAK)[row % _ROWS_AT_ONCE + 1].strip()
            raise self.error(
                f"{cause}, but it is {f'{cell!r:.60}' if cell else 'empty'}", column, row
            )

    def find(self, key: str) -> Column | None:
        """The one column of a kind and phase, such as "rho_liquid"."""
        found = [column for column in self.columns if column.heading.key == key]
        if len(found) > 1:
            raise self.error(f"the same quantity as {found[0].label}: keep one of them", found[1])
        return found[0] if found else None

    def words(self, column: Column) -> tuple[list[str], Any]:
        """The distinct texts of a column, and which of them each row has."""
        codes: dict[str, int] = {}
        cells = (cell.strip() for chunk in column.chunks for cell in chunk[1:-1].split(BREAK))
        rows = np.fromiter((codes.setdefault(cell, len(codes)) for cell in cells), np.intp)
        return list(codes), rows

    def numbers(self, column: Column) -> Floats:
        """The numbers as they are written; NaN where one is missing."""
        parts = []
        for count, chunk in enumerate(column.chunks):
            values = numbers.convert_plain(chunk, self._decimal)
            if values is None:
                cells = enumerate(chunk[1:-1].split(BREAK), count * _ROWS_AT_ONCE)
                values = np.array([self._number(cell, column, row) for row, cell in cells])
            parts.append(values)
        found: Floats = np.concatenate(parts)
        if self.on_empty_cells and np.isnan(found).any():
            self.on_empty_cells([each.index for each in self.columns])
            self.on_empty_cells = None
        return found

    def values(self, column: Column, molar_mass: Any = None) -> Floats:
        """The numbers in SI molar units."""
        quantity, values = KINDS[column.heading.kind][0], self.numbers(column)
        if quantity is None:
            return values
        if not column.heading.unit:
            example = f"{column.text} ({quantity.unit})"
            raise self.error(f"no unit: write it in the heading, as in {example!r:.80}", column)
        try:
            with np.errstate(over="ignore"):
                found: Floats = units.to_si(values, column.heading.unit, quantity, molar_mass)
        except InputError as error:
            raise self.error(error, column) from None
        self.require(~np.isinf(found), column, "the value must be finite in SI units")
        return found

    def _number(self, cell: str, column: Column, row: int) -> float:
        # A sheet's true numbers come with a point, whatever the mark of those stored as text.
        if self._delimiter == "" and "," not in cell and not numbers.may_be_thousands(cell):
            decimal, grouping = ".", " '"
        else:
            decimal, grouping = self._decimal, self._grouping
        try:
            return numbers.convert_cell(cell, decimal, grouping)
        except ValueError:
            cause = f"cannot read {cell.strip()!r:.60} as a number"
            if numbers.looks_numeric(cell) and numbers.other_mark(decimal) in cell:
                cause = (
                    f"{cell.strip()!r:.60} is ambiguous where the decimal mark is {decimal!r}: "
                    "write all numbers one way, or state the decimal mark"
                )
            raise self.error(cause, column, row) from None

    def _marks(self, decimal: str | None) -> tuple[str, str]:
        """The decimal mark, and the signs that may set off thousands."""
        if decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {decimal!r:.60}")
        numeric = (each for each in self.columns if each.heading.kind not in TEXT_KINDS)
        chunks = [chunk for column in numeric for chunk in column.chunks]

        def found(pattern: re.Pattern[str]) -> bool:
            return any(map(pattern.search, chunks))

        if decimal is None and not any("," in chunk for chunk in chunks):
            return ".", " '"
        sure = decimal is not None
        if decimal is None:
            comma, point = (found(numbers.proof_of(mark)) for mark in ",.")
            point = point and self._delimiter != ""
            by_custom = self._delimiter == ";" and not any("." in chunk for chunk in chunks)
            decimal = "," if (comma and not point) or by_custom else "."
            # Thousands are believed in a file that has both signs in one number, or quotes them.
            sure = found(re.compile(r"\d[.,]\d{3}[.,]\d")) or self._delimiter == ","
            sure = sure and (comma != point or self._delimiter == "")
        return decimal, " '" + (numbers.other_mark(decimal) if sure else "")

    def _read(self, rows: Iterable[Row], header: list[str]) -> None:
        kept: list[list[str]] = []
        remark: Row | None = None
        for line, cells in rows:
            if not (cells and cells[0][:1].isdigit()):
                if cells == header or all(map(numbers.is_missing, cells)):
                    continue
                if self._is_remark(cells):
                    remark = remark or (line, cells)
                    continue
            if remark:
                text = " ".join(remark[1]).strip()
                cause = f"text among the rows, {text!r:.60}: start the line with # to skip it"
                raise self.source.error(cause, remark[0])
            if len(cells) != self._width:
                cells = self._fitted(line, cells)
            if self._phase is not None and not cells[self._phase].strip():
                self._recover_phase(cells, self._phase)
            kept.append(cells)
            self.lines.append(line)
            if len(kept) == _ROWS_AT_ONCE:
                self._store(kept)
        self._store(kept)
        if remark:
            self.notes.append(f"the text from line {remark[0]} on is not part of the table")

    def _is_remark(self, cells: list[str]) -> bool:
        """Whether a line is prose, such as a source under the table."""
        if self._delimiter == " ":
            return not numbers.looks_numeric(cells[0]) and len(cells) != self._width
        return not any(map(numbers.looks_numeric, cells)) and not numbers.is_missing(cells[0])

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        """A row of another length than the header, brought to that length if that is safe."""
        short = self._width - len(cells)
        if short > 0 and self._delimiter != " ":
            return cells + [""] * short
        if short < 0 and not any(map(str.strip, cells[self._width :])):
            return cells[: self._width]
        if short < 0 and self._delimiter == "":
            self._note_unnamed(next(i for i in range(self._width, len(cells)) if cells[i].strip()))
            return cells[: self._width]
        advice = ": decimal commas need quotes, or semicolons between the cells"
        raise self.source.error(
            f"{len(cells)} cells under {self._width} headings"
            + (advice if short < 0 and self._delimiter == "," else ""),
            line,
        )

    def _recover_phase(self, cells: list[str], place: int) -> None:
        """The WebBook leaves the surface tension out of a vapour's row, and so shifts its phase."""
        for index, cell in enumerate(cells):
            if cell.strip().casefold() == "vapor" and index not in (c.index for c in self.columns):
                cells[place] = cell

    def _note_unnamed(self, index: int) -> None:
        if (name := f"column {index + 1}, which has no heading") not in self.unknown:
            self.unknown.append(name)

    def _store(self, rows: list[list[str]]) -> None:
        for column in self.columns if rows else ():
            index = column.index
            column.chunks.append(BREAK.join(["", *(cells[index] for cells in rows), ""]))
        for index in self._unnamed:
            if any(cells[index].strip() for cells in rows):
                self._note_unnamed(index)
        rows.clear()


def _with_units(header: list[str], rows: Iterator[Row]) -> tuple[list[str], Iterator[Row]]:
    """The headings, joined with the row under them if that holds their units."""
    texts = [" ".join(text.split()) for text in header]
    while not texts[-1]:
        texts.pop()
    for row in rows:
        cells = [cell.strip() for cell in row[1]]
        if not any(cells):
            continue
        joined = [
            f"{text} [{unit.strip('[]') if unit[0] != '(' else unit[1:-1]}]" if unit else text
            for text, unit in itertools.zip_longest(texts, cells[: len(texts)], fillvalue="")
        ]
        if _score(joined) > _score(texts) and not any(map(numbers.looks_numeric, cells[:2])):
            return joined, rows
        return texts, itertools.chain([row], rows)
    return texts, rows


def _score(cells: list[str]) -> int:
    """How much a row looks like a header: its headings with a meaning, those with a unit twice."""
    score = 0
    for heading in filter(
        None, (headings.parse(cell[:200]) for cell in cells[: sources.MOST_COLUMNS])
    ):
        quantity = KINDS.get(heading.kind, (None,))[0]
        score += 2 if quantity and units.is_usual(heading.unit, quantity) else 1
    return score


def _best_header(candidates: Iterable[tuple[int, str, list[str]]]) -> tuple[int, str, list[str]]:
    """Of the ways to split the lines above the numbers, the one most like a header.

    Its line is 0 if there is none. A later line wins a tie, and so does an earlier delimiter.
    """
    best: tuple[int, str, list[str]] = (0, "", [])
    best_score = 0
    for line, delimiter, cells in candidates:
        filled = [cell for cell in cells if cell.strip()]
        if 2 * sum(map(numbers.looks_numeric, filled)) > len(filled):
            if best_score >= 4 and delimiter == best[1]:
                break
        elif (score := _score(cells)) and (score, line) > (best_score, best[0]):
            best, best_score = (line, delimiter, cells), score
    return best


def _no_header(source: Source) -> InputError:
    return source.error(
        "found no header: a row should name each column with its unit, as in 'T (K)', 'p (kPa)'"
    )


def _from_text(source: Source, decimal: str | None) -> Table:
    lines = sources.lines_of(source.text())
    head = list(itertools.islice(lines, _LONGEST_PREAMBLE))

    def candidates() -> Iterator[tuple[int, str, list[str]]]:
        room = _LONGEST_HEADER
        for number, line in enumerate(head, 1):
            if room <= 0:
                return
            following = (each for each in head[number:] if each.strip() and each[0] != "#")
            below = next(following, "")[:1000]
            line = line[:_LONGEST_HEADER].lstrip("#%")
            room -= len(line) // 5
            for delimiter in sources.DELIMITERS:
                # Spaces divide a table only where nothing else does.
                spaced = not re.search(r"[\t;|]|,\D|[.,]\d*,", below) or "\t" not in line + below
                if spaced if delimiter == " " else delimiter in line or delimiter == "\t":
                    yield number, delimiter, sources.split_heading(line, delimiter)

    number, delimiter, cells = _best_header(candidates())
    if not number:
        raise _no_header(source)
    rows = sources.text_rows(source, itertools.chain(head[number:], lines), delimiter, number)
    return Table(source, (number, cells), rows, delimiter, decimal)


def _from_workbook(source: Source, decimal: str | None, sheet: str | None) -> Table:
    book = sources.Workbook(source)
    found = {}
    for name in book.sheets(sheet):
        head = itertools.islice(book.rows(name), _LONGEST_PREAMBLE)
        number, _, cells = _best_header((line, "", cells) for line, cells in head)
        if _score(cells) > 1:
            found[name] = (number, cells)
    if not found:
        raise _no_header(source)
    if len(found) > 1:
        raise source.error(f"several sheets hold tables: choose one of {', '.join(found)}")
    ((name, header),) = found.items()
    table = Table(source, header, itertools.islice(book.rows(name), header[0], None), "", decimal)
    table.on_empty_cells = lambda columns: book.check_formulas(name, columns)
    return table


def read_table(source: Source, decimal: str | None = None, sheet: str | None = None) -> Table:
    """The table of a text file or a workbook."""
    if source.is_workbook:
        return _from_workbook(source, decimal, sheet)
    if sheet is not None:
        raise source.error("only an .xlsx file has sheets")
    return _from_text(source, decimal)

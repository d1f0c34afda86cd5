"""Finding the header of a table, and its delimiter or sheet."""

import itertools
import re
from collections.abc import Iterable, Iterator

from orthobar._errors import InputError
from orthobar._reading import headings, numbers, sources, units
from orthobar._reading.headings import KINDS
from orthobar._reading.sources import Row, Source
from orthobar._reading.table import Table

#: How far down the header may stand, in lines; and five times its longest, in characters.
_LONGEST_PREAMBLE = 500
_LONGEST_HEADER = 20_000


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
    return Table(source, (number, cells), *_with_units(cells, rows), delimiter, decimal)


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
    rows = itertools.islice(book.rows(name), header[0], None)
    table = Table(source, header, *_with_units(header[1], rows), "", decimal)
    table.on_empty_cells = lambda columns: book.check_formulas(name, columns)
    return table


def read_table(source: Source, decimal: str | None = None, sheet: str | None = None) -> Table:
    """The table of a text file or a workbook."""
    if source.is_workbook:
        return _from_workbook(source, decimal, sheet)
    if sheet is not None:
        raise source.error("only an .xlsx file has sheets")
    return _from_text(source, decimal)

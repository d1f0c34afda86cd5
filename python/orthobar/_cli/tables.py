"""Reports for people. A table is as wide as its contents, whatever the terminal."""

import sys
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from orthobar._cli.messages import one_line
from orthobar._cli.output import Column, Report, Table, describe

_GAP = "  "
# Units that read better than the SI ones, with their size.
_READABLE_UNITS = {"Pa": ("MPa", 1e6), "J/mol": ("kJ/mol", 1e3), "kg/mol": ("g/mol", 1e-3)}


def print_tables(report: Report) -> None:
    lines = [Text(one_line(describe(report.model)), "bold")] if report.model is not None else []
    for table in report.tables:
        if lines:
            lines.append(Text())
        if table.title:
            lines.append(Text(one_line(table.title), "bold"))
        lines += _sideways(table) if table.sideways or table.single else _upright(table)
    if report.notes:
        lines += [Text(), *(Text(one_line(note)) for note in report.notes)]

    console = Console()
    if console.is_terminal:
        with console.capture() as capture:
            console.print(Text("\n").join(lines), soft_wrap=True)
        sys.stdout.write(capture.get())
    else:
        sys.stdout.writelines(line.plain + "\n" for line in lines)


def _shown(column: Column) -> tuple[str, str, list[str]]:
    """The label, the unit and the cells of a column."""
    unit, size = _READABLE_UNITS.get(column.unit, (column.unit, 1))

    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value / size:#.{column.digits}g}".rstrip(".") if value else "0"
        if isinstance(value, list):
            return ", ".join(map(text, value))
        return "n/a" if value is None else one_line(str(value))

    return one_line(column.label or column.key), unit, [text(each) for each in column.cells()]


def _lines(columns: Sequence[Sequence[str]], to_right: Sequence[bool]) -> list[str]:
    def padded(cells: Sequence[str], right: bool) -> list[str]:
        width = max(map(cell_len, cells))
        spaces = [" " * (width - cell_len(cell)) for cell in cells]
        return [s + c if right else c + s for s, c in zip(spaces, cells, strict=True)]

    return [_GAP.join(row).rstrip() for row in zip(*map(padded, columns, to_right), strict=True)]


def _upright(table: Table) -> list[Text]:
    columns = [[label, unit, *cells] for label, unit, cells in map(_shown, table.columns)]
    numeric = [any(isinstance(v, int | float) for v in each.cells()) for each in table.columns]
    labels, units, *rows = _lines(columns, numeric)
    head = [Text(labels, "bold"), *([Text(units, "dim")] if units else [])]
    rule = Text("-" * max(map(cell_len, (labels, units, *rows))), "dim")
    return [*head, rule, *map(Text, rows)]


def _sideways(table: Table) -> list[Text]:
    rows = [[label, *cells, unit] for label, unit, cells in map(_shown, table.columns)]
    to_right = [False, *[True] * (len(rows[0]) - 2), False]
    return [Text(_GAP + line) for line in _lines(list(zip(*rows, strict=True)), to_right)]

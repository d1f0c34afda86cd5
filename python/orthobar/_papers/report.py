"""What a report consists of, whatever it is written as."""

import decimal
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from orthobar._papers.simulations import Simulator


@dataclass(frozen=True)
class Beside:
    """A printed number beside ours, which is None if we cannot compute it.

    `error` is the standard error of a simulation.
    """

    printed: str
    ours: float | None
    error: float = 0.0

    @property
    def last_digit(self) -> int:
        """The power of ten of the last printed digit."""
        return int(decimal.Decimal(self.printed).as_tuple().exponent)

    @property
    def difference(self) -> float:
        return math.nan if self.ours is None else self.ours - float(self.printed)

    @property
    def differs(self) -> bool:
        """By more than one unit of the last printed digit and three standard errors."""
        tolerance = 10.0**self.last_digit + 3 * self.error
        return self.ours is not None and not abs(self.difference) <= tolerance


Cell: TypeAlias = str | Beside


@dataclass(frozen=True)
class Table:
    """A column holds either text or `Beside`s."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str


@dataclass(frozen=True)
class Plot:
    figure: "Figure"
    caption: str


#: What the function of a section gives.
Exhibits: TypeAlias = Iterator[Table | Plot]


@dataclass(frozen=True)
class Paper:
    citation: str
    subject: str
    not_reproduced: Sequence[str]
    sections: Mapping[str, Callable[["Simulator"], Exhibits]]


@dataclass
class Section:
    """A computed section. `remarks` are its warnings, and what it had to leave out."""

    title: str
    exhibits: list[Table | Plot] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Chapter:
    name: str
    paper: Paper
    sections: Sequence[Section]

    def comparisons(self) -> list[Beside]:
        """Every printed number that has one of ours beside it."""
        exhibits = (each for section in self.sections for each in section.exhibits)
        rows = (row for each in exhibits if isinstance(each, Table) for row in each.rows)
        cells = (cell for row in rows for cell in row if isinstance(cell, Beside))
        return [cell for cell in cells if cell.ours is not None]


@dataclass(frozen=True)
class Report:
    """`method` says how it was made, in sentences."""

    chapters: Sequence[Chapter]
    method: Sequence[str]

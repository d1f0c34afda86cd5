"""The phase of each row of a table."""

import re
from typing import Any

import numpy as np

from orthobar._reading.table import Column, Table

SIDES = ("liquid", "vapor")
#: The words for a phase. A fluid that is neither liquid nor vapour has the side "".
_WORDS = {
    **dict.fromkeys(("liquid", "liq", "l"), "liquid"),
    **dict.fromkeys(("vapor", "vapour", "vap", "gas", "v", "g"), "vapor"),
    **dict.fromkeys(("fluid", ""), ""),
}
_ADJECTIVE = re.compile(r"^(saturated|sat\.?|metastable|compressed|subcooled|superheated) ")


def _side(word: str) -> str:
    word = _ADJECTIVE.sub("", word.casefold())
    return "" if "critical" in word else _WORDS.get(word, "unknown")


def stated(table: Table, column: Column) -> Any:
    """For each row "liquid", "vapor", "" or "unknown"."""
    words, codes = table.words(column)
    return np.array([_side(word) for word in words])[codes]


def overrule_headings(table: Table) -> None:
    """Lets a column of phases win over headings such as "Density (l, mol/l)".

    Where the headings name both phases, a row that contradicts them is refused.
    """
    columns = table.find_all("phase")
    named = [each for each in table.columns if each.heading.phase]
    if len(columns) != 1 or not named:
        return
    sides, (words, codes) = stated(table, columns[0]), table.words(columns[0])
    said = np.array(list(map(bool, words)))[codes] & (sides != "unknown")
    if len({each.heading.phase for each in named}) == 1:
        if (said & (sides != named[0].heading.phase)).any():
            table.notes.append(f"the phase is that of {columns[0].label}, not of the headings")
            for column in named:
                column.heading = column.heading._replace(phase="")
        return
    for column in named:
        other = np.isin(sides, SIDES) & (sides != column.heading.phase)
        if other.any():
            cause = f"{columns[0].label} names the other phase, so this cell must be empty"
            table.require(~other | ~table.is_filled(column), column, cause)

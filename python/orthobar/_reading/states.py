"""A table of states to compute at."""

import contextlib
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import InputError, warn
from orthobar._files import FilePath
from orthobar._model import Model
from orthobar._reading import compositions
from orthobar._reading.header import read_table
from orthobar._reading.sources import Source
from orthobar._reading.table import Table, is_by_mass

#: The relative difference within which a computed density or pressure is the one in the table.
_SAME_STATE = 1e-5


def read_states(
    path: FilePath, model: Model, keys: Sequence[str], x: Floats | None
) -> tuple[dict[str, Floats], Floats, Sequence[int], set[str]]:
    """Those of the variables `keys` that a table has, the compositions, the line of each row, and
    which variables the table has per kilogram.

    `x` serves for every row if the table has no compositions.
    """
    table = read_table(Source.open(path))
    names = model.components
    given = np.array(model.parameters.get("molar_mass"), dtype=float, ndmin=1)
    masses = None if np.isnan(given).any() else given

    used = compositions.columns_of(table, "x", "z") if len(names) > 1 else []
    if used and x is not None:
        raise table.error("the composition is also given on the command line", used[0])
    if used:
        x = compositions.read(table, used, names, masses)
        table.require(~np.isnan(x[:, 0]), used[0], "a state needs its composition")
    elif x is None and len(names) > 1:
        cause = f"a mixture needs -x, or columns such as x_{names[0]}"
        raise table.source.error(cause, table.header_line)
    x = np.broadcast_to(np.ones(1) if x is None else x, (len(table), len(names)))

    mass = compositions.mean_molar_mass(masses, x)
    if len(shares := table.find_all("vapor_fraction")) > 1:  # a flash also writes that by mass
        for column in (each for each in shares if each.text.casefold() == "quality"):
            table.columns.remove(column)
            table.unknown.append(column.text)
    present = [key for key in keys if table.find_all(key)]
    if {"T", "p", "rho"} <= set(present):
        present = _fixing_pair(table, model, mass, x, is_flash="vapor_fraction" in keys)
    variables = {key: _variable(table, key, mass) for key in present}
    used += [column for key in present for column in table.find_all(key)]
    spare = [column.text for column in table.columns if column not in used] + table.unknown
    if spare:
        table.notes.append(f"columns not used: {'; '.join(spare)}")
    for note in dict.fromkeys(table.notes):
        warn(f"{table.source.name}: {note}", UserWarning)
    first = {key: table.find_all(key)[0] for key in present}
    by_mass = {k for k in first if is_by_mass(first[k]) or "quality" in first[k].text.casefold()}
    return variables, x, table.lines, by_mass


def _variable(table: Table, key: str, mass: Any) -> Floats:
    values = table.quantity(key, mass)
    assert values is not None
    table.require(~np.isnan(values), table.find_all(key)[0], "a state needs this value")
    return values


def _fixing_pair(table: Table, model: Model, mass: Any, x: Floats, is_flash: bool) -> list[str]:
    """Of T, p and rho, the two to compute at: T and p, unless only T and rho give the table back.

    That is so for the model's own metastable states, and for a pure fluid in two phases.
    """
    T, p = (_variable(table, key, mass) for key in ("T", "p"))
    solve: Callable[..., Any] = model.flash if is_flash else model.state

    def gives(key: str, expected: Floats, **pair: Floats) -> bool:
        found = solve(T=T, **pair, **{"z" if is_flash else "x": x}, errors="nan")
        return np.allclose(getattr(found, key), expected, rtol=_SAME_STATE, atol=0)

    with warnings.catch_warnings(), contextlib.suppress(InputError):  # rho may be unreadable
        warnings.simplefilter("ignore", UserWarning)  # the calculation itself will say it
        rho = _variable(table, "rho", mass)
        if gives("rho", rho, p=p):
            return ["T", "p"]
        if gives("p", p, rho=rho):
            return ["T", "rho"]
    share = table.quantity("vapor_fraction") if is_flash and len(model.components) == 1 else None
    if share is not None and ((share > 0) & (share < 1)).any():
        cause = "T and p do not fix two phases of a pure fluid: keep two of the variables"
        raise table.error(cause, table.find_all("vapor_fraction")[0])
    return ["T", "p"]

"""A table of states to compute at."""

from collections.abc import Sequence

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import warn
from orthobar._files import FilePath
from orthobar._model import Model
from orthobar._reading import compositions
from orthobar._reading.sources import Source
from orthobar._reading.table import read_table


def read_states(
    path: FilePath, model: Model, keys: Sequence[str], x: Floats | None
) -> tuple[dict[str, Floats], Floats, Sequence[int]]:
    """Those of the variables `keys` that a table has, the compositions, and the line of each row.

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

    variables = {}
    for key in keys:
        if column := table.find(key):
            variables[key] = table.values(column, compositions.mean_molar_mass(masses, x))
            table.require(~np.isnan(variables[key]), column, "a state needs this value")
            used.append(column)
    spare = [column.text for column in table.columns if column not in used] + table.unknown
    if spare:
        table.notes.append(f"columns not used: {'; '.join(spare)}")
    for note in table.notes:
        warn(f"{table.source.name}: {note}", UserWarning)
    return variables, x, table.lines

"""A model from the tables of Clapeyron.jl."""

import itertools
import math
import re
from collections.abc import Collection, Iterator, Sequence

from orthobar._errors import InputError, warn
from orthobar._library.fluids import Record
from orthobar._reading import units
from orthobar._reading.clapeyron_tables import BOND, Row, Table, read_table
from orthobar._reading.sources import Source
from orthobar._reading.substances import Entry, Imported, choose, refuse_temperature_dependent

_CHAIN = {"segment": "segments", "sigma": "sigma", "epsilon": "epsilon_k"}
_CUBIC = {"tc": "Tc", "pc": "pc", "acentricfactor": "acentric_factor"}
#: Our names for the columns of the like table, by model.
_COLUMNS = {
    "pc-saft": _CHAIN | {"dipole": "dipole"},
    "saft-vr-square-well": _CHAIN | {"lambda": "well_range"},
    "peng-robinson": _CUBIC,
    "srk": _CUBIC,
}
#: How a file's second line names the models that we have.
_TITLES = {"pc-saft": r"pcp?-?saft|ppc-?saft", "saft-vr-square-well": r"saft-?vr-?sw"}
_ANY_SAFT = re.compile(r"[^\W_]*(?:-[^\W_]+)*?-?saft(?:[^\W_]|-(?=vr|sw|mie|γ|gamma))*")
_T_DEPENDENT = re.compile(r"\b(t|temperature)[\s-]*dependent\s+(sigma|σ|diameter)")
#: The factors in a = Ω (R Tc)²/pc and b = Ω R Tc/pc, which `export_model` writes beside Tc and pc.
_OMEGAS = {"peng-robinson": (0.457236, 0.077796), "srk": (0.427480, 0.086640)}
#: How far a number may be from one that it repeats: by rounding to four digits, and a molar mass
#: by rounding to two or by being that of the main isotopes.
_ROUNDING = 3e-4
_ROUNDING_OF_MASS = 2e-2


def _model(tables: Sequence[Table]) -> str:
    """The one model that the titles name. A variant, such as sPCSAFT, is another model."""
    named = {
        next((model for model, title in _TITLES.items() if re.fullmatch(title, word)), word)
        for table in tables
        for word in _ANY_SAFT.findall(table.title)
    } - {"saft"}
    if len(named) == 1 and named <= _TITLES.keys():
        return named.pop()
    if len(named) > 1:
        raise InputError(f"the files are of different models, {' and '.join(sorted(named)):.200}")
    if any("tc" in table.rows[0].cells for table in tables if table.rows):
        raise InputError("critical constants suit several models: give peng-robinson or srk")
    raise InputError(f"the files name no model of ours: give one of {', '.join(_COLUMNS)}")


def _like_values(rows: list[Row], model: str) -> dict[str, float]:
    """The numbers of one substance. A table of molar masses comes last, and has the last word."""
    columns, values = _COLUMNS[model], dict[str, float]()
    derived = ["vc", "a", "b"] if model in _OMEGAS else []
    for row in rows:
        sites = [column for column in row.cells if column.startswith("n_")]
        squared = ["dipole2"] if "dipole" in columns and row.number("dipole") else []
        row.refuse_others([*columns, *sites, "mw", *derived, *squared], model)
        for column in (*columns, *sites, "mw"):
            if (value := row.number(column)) is not None:
                rounding = _ROUNDING_OF_MASS if column == "mw" else 0
                if not math.isclose(values.get(column, value), value, rel_tol=rounding):
                    raise row.error("another file gives another value", column)
                values[column] = value
    if derived and values.get("tc", 0) > 0 and values.get("pc", 0) > 0:
        RT, (a, b) = units.GAS_CONSTANT * values["tc"], _OMEGAS[model]
        for row in rows:
            _require(row, "a", a * RT * RT / values["pc"], f"that of {model} at this Tc and pc")
            _require(row, "b", b * RT / values["pc"], f"that of {model} at this Tc and pc")
    return values


def _require(row: Row, column: str, expected: float, what: str) -> None:
    """Refuses a number that our model derives, unless it is the same."""
    value = row.number(column)
    if value is not None and not math.isclose(value, expected, rel_tol=_ROUNDING):
        raise row.error(f"our models can honour only {what}, {expected:.6g}", column)


def _component(rows: list[Row], entry: Entry, model: str) -> tuple[Record, list[str]]:
    """From the like tables: the component, and the names of its donors and its acceptors."""
    columns, values = _COLUMNS[model], _like_values(rows, model)
    for column in (each for each in columns if each not in values and each != "dipole"):
        raise rows[0].error(f"{entry.names[0]!r} has no value", column)
    component = entry.description(values.get("mw"))
    component |= {columns[column]: values[column] for column in columns if column in values}

    kinds = [column[2:] for column in values if column.startswith("n_") and values[column]]
    donors = [kind for kind in kinds if kind.startswith(("h", "a"))]
    acceptors = [kind for kind in kinds if kind not in donors]
    if len(kinds) == 2 and len(donors) != 1:
        donors, acceptors = kinds[:1], kinds[1:]
    if len(kinds) > 2:
        raise rows[0].error(f"{len(kinds)} kinds of site, and our models have two")
    for key, names in (("donors", donors), ("acceptors", acceptors)):
        if names:
            component[key] = values["n_" + names[0]]
    return component, [(*donors, "")[0], (*acceptors, "")[0]]


def _between(rows: Sequence[Row], a: Entry, b: Entry) -> Iterator[tuple[Row, str, str]]:
    """The rows for two substances, with the column suffix of each of them."""
    for row, (i, j) in itertools.product(rows, (("1", "2"), ("2", "1"))):
        if any(map(a.is_named, row.species("species" + i))) and any(
            map(b.is_named, row.species("species" + j))
        ):
            yield row, i, j


def _kij(row: Row, a: Record, b: Record, model: str) -> float | None:
    """From k, or from the unlike epsilon that `export_model` writes beside the other means."""
    chain = [column for column in ("sigma", "epsilon", "lambda") if column in _COLUMNS[model]]
    row.refuse_others(["k", *chain], model)
    k = row.number("k")
    if not chain or min(each[key] for each in (a, b) for key in ("sigma", "epsilon_k")) <= 0:
        return k
    diameters = a["sigma"] + b["sigma"]
    _require(row, "sigma", diameters / 2, "the mean of the two")
    if "lambda" in chain:
        mean = sum(each["sigma"] * each["well_range"] for each in (a, b)) / diameters
        _require(row, "lambda", mean, "the mean weighted by sigma")
    mean = math.sqrt(a["epsilon_k"] * b["epsilon_k"])
    if k is not None:
        _require(row, "epsilon", (1 - k) * mean, "the one that k gives")
        return k
    return None if (epsilon := row.number("epsilon")) is None else 1 - epsilon / mean


def _bond(
    rows: Sequence[Row],
    pair: Sequence[Entry],
    sites: Sequence[list[str]],
    counted: Collection[str],
    model: str,
) -> tuple[float, float] | None:
    """The energy and volume of the one kind of bond between two substances, if they can bond.

    `counted` has the kinds of site for which the like tables have a column.
    """
    possible = [(a, b) for a, b in zip(sites[0], reversed(sites[1]), strict=True) if a and b]
    found: dict[tuple[str, str], tuple[float, float]] = {}
    for row, i, j in _between(rows, *pair):
        row.refuse_others(BOND, model)
        ends = (row.cells["site" + i].casefold(), row.cells["site" + j].casefold())
        if any(end in counted and end not in own for end, own in zip(ends, sites, strict=True)):
            continue  # the molecule has none of that site
        energy, volume = map(row.number, BOND)
        if energy is None or volume is None:
            raise row.error("a bond needs both epsilon_assoc and bondvol")
        if ends not in possible:
            if not energy or not volume:
                continue
            raise row.error("our models bond only a donor with an acceptor, both in the like table")
        last = row
        found.setdefault(ends, (energy, volume))
        if set(found.values()) != {(energy, volume)}:
            raise row.error("our models have one kind of bond between two substances")
    if found and len(found) < len(possible):
        raise last.error("the reverse bond is missing, and our models have both or neither")
    return next(iter(found.values()), (0.0, 0.0) if possible else None)


def _is_declared_t_dependent(table: Table, entry: Entry) -> bool:
    """Whether a title says so of this substance, or of all by naming none."""
    if not _T_DEPENDENT.search(table.title) or not any(r is entry.contents for r in table.rows):
        return False
    words = set(re.split(r"[\s,;]+", table.title))
    if words & {entry.description(None)["name"], *map(str.casefold, entry.names)}:
        return True
    names = {name.casefold() for row in table.rows for name in row.species("species")}
    return not words & (names | {"water"})


def read_clapeyron(files: Sequence[Source], fluids: Sequence[str], model: str | None) -> Imported:
    tables = [read_table(source) for source in files]
    like = [table.rows for table in tables if table.kind == "like" and table.rows]
    unlike, assoc = (
        [row for table in tables if table.kind == kind for row in table.rows]
        for kind in ("unlike", "assoc")
    )
    counted = {column[2:] for rows in like for column in rows[0].cells if column.startswith("n_")}
    model = model or _model(tables)
    if model not in _COLUMNS:
        raise InputError(f"the files of Clapeyron are for {', '.join(_COLUMNS)}, not {model}")

    def entry(row: Row) -> Entry:
        place = f"{row.source.name}, line {row.line}"
        return Entry(place, row.species("species"), row.cells.get("cas", ""), row)

    # The table with the model's own columns chooses; others, such as molar masses, add to it.
    first = next(iter(_COLUMNS[model]))
    main = [row for rows in like if first in rows[0].cells for row in rows]
    extra = [row for rows in like if first not in rows[0].cells for row in rows]
    chosen = choose([entry(row) for row in main], fluids)
    components, sites = [], []
    for each in chosen:
        rows = [each.contents, *(r for r in extra if any(map(each.is_named, r.species("species"))))]
        component, kinds = _component(rows, each, model)
        is_declared = any(_is_declared_t_dependent(table, each) for table in tables)
        refuse_temperature_dependent(each, component, is_declared)
        components.append(component)
        sites.append(kinds)

    pairs: dict[str, dict[tuple[int, int], float]] = {}
    volume_key, to_ours = ("kappa_ab", 1.0) if model == "pc-saft" else ("volume_ab", 1e30)
    for i, j in itertools.combinations_with_replacement(range(len(chosen)), 2):
        a, b = chosen[i], chosen[j]
        for row, _, _ in _between(unlike if i != j else (), a, b):
            k = _kij(row, components[i], components[j], model)
            if k is not None and pairs.setdefault("kij", {}).setdefault((i, j), k) != k:
                raise row.error("an earlier row gives another kij")
        if (bond := _bond(assoc, (a, b), (sites[i], sites[j]), counted, model)) is None:
            continue
        energy, volume = bond[0], bond[1] * to_ours
        if i == j:
            if not volume:
                raise a.contents.error(f"{a.names[0]!r} has sites but no bond: add the assoc table")
            components[i] |= {"epsilon_k_ab": energy, volume_key: volume}
            continue
        if not volume:
            names = f"{a.names[0]} and {b.names[0]}"
            warn(f"as in Clapeyron, {names} do not bond: no assoc row joins them", UserWarning)
        if model == "pc-saft":  # theirs multiplies the arithmetic mean of sigma, ours the geometric
            s, t = components[i]["sigma"], components[j]["sigma"]
            volume *= ((s + t) / (2 * math.sqrt(s * t))) ** 3 if s > 0 and t > 0 else 1.0
        pairs.setdefault("epsilon_k_ab_ij", {})[i, j] = energy
        pairs.setdefault(f"{volume_key}_ij", {})[i, j] = volume
    return Imported(model, components, pairs)

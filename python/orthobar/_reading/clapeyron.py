"""The CSV database files of Clapeyron.jl."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orthobar._errors import InputError, warn
from orthobar._library.fluids import Record
from orthobar._reading import numbers, sources
from orthobar._reading.sources import Source
from orthobar._reading.substances import Entry, Imported, choose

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
_DESCRIPTIVE = re.compile(r"source.*|cas\d?|dippr.*|.*smiles.*|inchi.*|species\d?|site\d|notes?|")
_BOND = ("epsilon_assoc", "bondvol")


class _Row(NamedTuple):
    source: Source
    line: int
    cells: dict[str, str]
    decimal: str

    def error(self, cause: str, column: str = "") -> InputError:
        return self.source.error(cause, self.line, column and f"column {column!r:.60}")

    def number(self, column: str) -> float | None:
        """None for an empty cell, which is not zero."""
        cell = self.cells.get(column, "")
        decimal = self.decimal if "," in cell else "."
        try:
            value = numbers.convert_cell(cell, decimal, " ")
        except ValueError:
            raise self.error(f"cannot read {cell!r:.60} as a number", column) from None
        return None if math.isnan(value) else value

    def species(self, column: str) -> list[str]:
        return [name.strip() for name in self.cells[column].split("~|~")]

    def refuse_others(self, known: Sequence[str], model: str) -> None:
        for column, cell in self.cells.items():
            if column in known or _DESCRIPTIVE.fullmatch(column) or numbers.is_missing(cell):
                continue
            if cell[0].isalpha():
                warn(str(self.error("this text is not used", column)), UserWarning)
            elif not numbers.looks_numeric(cell) or self.number(column):
                raise self.error(f"our {model} has no such parameter, and cannot honour it", column)


def _read(source: Source) -> tuple[str, str, list[_Row]]:
    """The kind of table, which its columns tell; the text above its header; and its rows."""
    lines = sources.lines_of(source.text())
    above = ""
    for number, line in enumerate(itertools.islice(lines, 50), 1):
        for delimiter in sources.DELIMITERS[:3]:
            header = [cell.strip().casefold() for cell in sources.split_heading(line, delimiter)]
            if len(header) > 1 and {"species", "species1"} & set(header):
                rows = list(_rows(source, header, lines, delimiter, number))
                kind = "like" if "species" in header else "assoc" if "site1" in header else "unlike"
                needed = {"unlike": ["species2"], "assoc": ["species2", "site2", *_BOND]}
                for column in (each for each in needed.get(kind, ()) if each not in header):
                    raise source.error(f"the column {column!r} is missing", number)
                if "groups" in header:
                    raise source.error("a table of groups, and we have no group contribution")
                return kind, above.casefold(), rows
        above += line
    raise source.error("neither JSON of FeOs nor a Clapeyron table with a column 'species'")


def _rows(
    source: Source, header: list[str], lines: Iterator[str], delimiter: str, skipped: int
) -> Iterator[_Row]:
    for column in filter(None, header[: sources.MOST_COLUMNS]):
        if header.count(column) > 1:
            raise source.error(f"two columns are named {column!r:.60}", skipped)
    for line, cells in sources.text_rows(source, lines, delimiter, skipped):
        if any(cells := [cell.strip() for cell in cells]):
            row = _Row(source, line, dict.fromkeys(header, ""), "." if delimiter == "," else ",")
            row.cells.update(zip(header, cells, strict=False))
            if any(cells[len(header) :]):
                row.cells["(beyond the header)"] = delimiter.join(cells[len(header) :])
            yield row


def _model(above: Sequence[str], columns: set[str]) -> str:
    for model, title in _TITLES.items():
        if any(re.search(rf"(?<![\w-])({title})(?![\w-])", text) for text in above):
            return model
    if "tc" in columns:
        raise InputError("critical constants suit several models: give peng-robinson or srk")
    raise InputError(f"the files name no model of ours: give one of {', '.join(_COLUMNS)}")


def _component(rows: list[_Row], entry: Entry, model: str) -> tuple[Record, list[str]]:
    """From the like tables: the component, and the names of its donors and its acceptors."""
    columns = _COLUMNS[model]
    values: dict[str, float] = {}
    for row in rows:
        sites = [column for column in row.cells if column.startswith("n_")]
        row.refuse_others([*columns, *sites, "mw", *(["vc"] if "tc" in columns else [])], model)
        for column in (*columns, *sites, "mw"):
            value = row.number(column)
            if value is not None and values.setdefault(column, value) != value:
                raise row.error("another file gives another value", column)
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


def _between(rows: Sequence[_Row], a: Entry, b: Entry) -> Iterator[tuple[_Row, str, str]]:
    """The rows for two substances, with the column suffix of each of them."""
    for row, (i, j) in itertools.product(rows, (("1", "2"), ("2", "1"))):
        if any(map(a.is_named, row.species("species" + i))) and any(
            map(b.is_named, row.species("species" + j))
        ):
            yield row, i, j


def _bond(
    rows: Sequence[_Row], pair: Sequence[Entry], sites: Sequence[list[str]], model: str
) -> tuple[float, float] | None:
    """The energy and volume of the one kind of bond between two substances, if they can bond."""
    possible = [(a, b) for a, b in zip(sites[0], reversed(sites[1]), strict=True) if a and b]
    found: dict[tuple[str, str], tuple[float, float]] = {}
    for row, i, j in _between(rows, *pair):
        row.refuse_others(_BOND, model)
        ends = (row.cells["site" + i].casefold(), row.cells["site" + j].casefold())
        energy, volume = map(row.number, _BOND)
        if energy is None or volume is None:
            raise row.error("a bond needs both epsilon_assoc and bondvol")
        if ends not in possible:
            raise row.error("our models bond only a donor with an acceptor, both in the like table")
        found.setdefault(ends, (energy, volume))
        if set(found.values()) != {(energy, volume)}:
            raise row.error("our models have one kind of bond between two substances")
    if found and len(found) < len(possible):
        raise row.error("the reverse bond is missing, and our models have both or neither")
    return next(iter(found.values()), (0.0, 0.0) if possible else None)


def read_clapeyron(files: Sequence[Source], fluids: Sequence[str], model: str | None) -> Imported:
    tables = [_read(source) for source in files]
    like = [rows for kind, _, rows in tables if kind == "like" and rows]
    unlike, assoc = (
        [row for kind, _, rows in tables if kind == wanted for row in rows]
        for wanted in ("unlike", "assoc")
    )
    model = model or _model([each[1] for each in tables], {c for t in like for c in t[0].cells})
    if model not in _COLUMNS:
        raise InputError(f"the files of Clapeyron are for {', '.join(_COLUMNS)}, not {model}")

    def entry(row: _Row) -> Entry:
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
        components.append(component)
        sites.append(kinds)

    pairs: dict[str, dict[tuple[int, int], float]] = {}
    volume_key, to_ours = ("kappa_ab", 1.0) if model == "pc-saft" else ("volume_ab", 1e30)
    for i, j in itertools.combinations_with_replacement(range(len(chosen)), 2):
        a, b = chosen[i], chosen[j]
        for row, _, _ in _between(unlike if i != j else (), a, b):
            row.refuse_others(["k"], model)
            if (k := row.number("k")) is not None and pairs.setdefault("kij", {}).setdefault(
                (i, j), k
            ) != k:
                raise row.error("an earlier row gives another value", "k")
        if (bond := _bond(assoc, (a, b), (sites[i], sites[j]), model)) is None:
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

"""Numbers as tables write them, with a decimal point or a decimal comma."""

import math
import re

import numpy as np

from orthobar._arrays import Floats

#: A column is kept as long strings of cells, with this between them and at both ends.
BREAK = "\0"

_MISSING = {"undefined", "infinite", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none"}
_SIGNS = str.maketrans("−–—\u00a0\u202f\u2009’Dd．－０１２３４５６７８９", "---   'ee.-0123456789")
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_UNUSUAL = re.compile(r"[^0-9eE+\-. \0]")
_LONGEST_NUMBER = 400
_GROUPS = r"[+-]?[1-9]\d{0,2}"
#: A number whose points could set off thousands.
_POINTED = re.compile(rf"\s*{_GROUPS}(\.\d{{3}})+\s*")


def is_missing(cell: str) -> bool:
    return not cell.strip().strip("-−–—") or cell.strip().casefold() in _MISSING


def looks_numeric(cell: str) -> bool:
    return bool(re.fullmatch(r"[+−-]?[.,]?\d[\d.,' ]*([eEdD][+-]?\d+)?\s?%?", cell.strip()))


def may_be_thousands(cell: str) -> bool:
    return bool(_POINTED.fullmatch(cell))


def spelled(value: object, number_format: str | None = None) -> str:
    """A cell of a sheet as text, in which a true number cannot pass for a count of thousands.

    A format may change what the number means: 0.085 is shown, and so is spelled, as 8.5%.
    """
    suffix = ""
    if isinstance(value, int | float) and number_format not in (None, "General"):
        shown = str(number_format).partition(";")[0]
        active = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", shown)  # without literal text
        if "%" in active:
            value = float(f"{value * 100 ** active.count('%'):.15g}")
        suffix = "%" if "%" in re.sub(r"[_*].", "", shown) else ""
        if re.search(r"[0#?],+(?![0#?,])", active):
            suffix = ", shown in thousands"
    text = "" if value is None else str(value)
    return text + ("e0" if isinstance(value, float) and may_be_thousands(text) else "") + suffix


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def proof_of(mark: str) -> re.Pattern[str]:
    """Finds a cell in which `mark` must be the decimal one: it could not set off thousands."""
    own, other = re.escape(mark), re.escape(other_mark(mark))
    thousands = rf"\s*{_GROUPS}(?:{own}\d{{3}})+[\s%]*\0"
    number = rf"[\s+−-]*[\d{other}' \u00a0\u202f]*{own}\d+(?:[eE][^\0]*|[\s%]*)"
    return re.compile(rf"\0(?=[^\0]{{1,80}}\0)(?!{thousands}){number}\0")


def convert_cell(cell: str, decimal: str, grouping: str) -> float:
    """NaN for a missing value. `grouping` has the signs that may set off thousands."""
    if is_missing(cell):
        return math.nan
    if len(cell.strip()) > _LONGEST_NUMBER:
        raise ValueError(cell)
    text = cell.translate(_SIGNS).strip().removeprefix("'")
    if decimal in text:
        grouping += other_mark(decimal)
    if grouped := re.match(rf"{_GROUPS}([{grouping}])\d{{3}}(\1\d{{3}})*(?!\d)", text):
        text = grouped[0].replace(grouped[1], "") + text[grouped.end() :]
    plain = text.replace(decimal, ".")
    if other_mark(decimal) in text or not PLAIN.fullmatch(plain) or math.isinf(float(plain)):
        raise ValueError(cell)
    return float(plain)


def convert_plain(chunk: str, decimal: str) -> Floats | None:
    """The quick way through a run of cells that are all ordinary numbers or empty."""
    if other_mark(decimal) in chunk or _UNUSUAL.search(chunk := chunk.replace(decimal, ".")):
        return None
    try:
        values = np.array([float(cell or "nan") for cell in chunk[1:-1].split(BREAK)])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values

"""From the bytes of a file to rows of cells, whatever saved it."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from orthobar._errors import InputError, unknown
from orthobar._files import FilePath, marked_encoding, read_bytes
from orthobar._reading import numbers

#: The number of a line, from 1, and its cells.
Row: TypeAlias = tuple[int, list[str]]

LARGEST_TABLE_BYTES = 256 * 2**20
LARGEST_UNPACKED_BYTES = 512 * 2**20
#: For XML and JSON, whose trees take many times the room of their text.
LARGEST_TREE_BYTES = 32 * 2**20
MOST_COLUMNS = 1000
#: The last stands for any run of white space.
DELIMITERS = ("\t", ";", ",", "|", " ")

# A heading in a table set out with spaces: a word, with any unit that follows it.
_SPACED_HEADING = re.compile(r"(?:[(\[][^)\]]{0,40}[)\]]+|\s*/\s*|\s+(?=[(\[])|\S)+")
# Such as #N/A and #DIV/0!, which start no comment.
_SHEET_ERROR = re.compile(r"#([A-Z/0]+[!?]|N/[AD]|NV)[\s,;|]")


@dataclass(frozen=True)
class Source:
    """A file as it was read."""

    name: str
    data: bytes
    encoding: str | None = None

    @classmethod
    def open(
        cls, path: FilePath, limit: int = LARGEST_TABLE_BYTES, encoding: str | None = None
    ) -> "Source":
        data = read_bytes(path, limit)
        return cls(os.fsdecode(path), data, encoding)

    def error(self, cause: object, line: int = 0, column: str = "") -> InputError:
        place = [self.name, *([f"line {line}"] if line else []), *([column] if column else [])]
        return InputError(f"{', '.join(place)}: {cause}")

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    def first_character(self) -> str:
        start = self.data[:4096].decode(marked_encoding(self.data) or "latin-1", "replace")
        return start.lstrip("\ufeff \t\r\n")[:1]

    def text(self) -> str:
        """The file as text. What is not Unicode is taken as the Western code page of Windows.

        Numbers and the signs in units (°, ³, µ, ·) are the same in its neighbours, and a unit that
        is decoded wrongly is refused.
        """
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("an old or encrypted Excel file: save it as .xlsx or .csv")
        stated = marked_encoding(self.data) or self.encoding
        try:
            text = self.data.decode(stated or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {stated!r:.60}") from None
        except UnicodeError as error:
            if stated:
                line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise self.error(f"not {codecs.lookup(stated).name} text", line) from None
            text = self.data.decode("cp1252", "replace")
        text = text.strip("\ufeff\x1a\0")
        if "\0" in text:
            raise self.error("not a text file")
        return text


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, one at a time."""
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r+\n|\r|\n)|[^\r\n]+", text))


def split_heading(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _SPACED_HEADING.findall(" ".join(line.split()))
    try:
        return next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def text_rows(source: Source, lines: Iterator[str], delimiter: str, skipped: int) -> Iterator[Row]:
    """The rows in `lines`, which come after `skipped` others. Comments give empty rows."""
    lines = (
        "\n" if line.startswith("#") and not _SHEET_ERROR.match(line) else line for line in lines
    )
    if delimiter == " ":
        yield from enumerate((line.split() for line in lines), skipped + 1)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skipped
    try:
        for cells in reader:
            yield line + 1, cells
            line = skipped + reader.line_num
    except csv.Error as error:
        raise source.error(f"cannot split the line; check its quotes ({error})", line + 1) from None


class Workbook:
    """The sheets of an xlsx file."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._values = self._load(data_only=True)
        self._formulas: Any = None

    def _load(self, data_only: bool) -> Any:
        import openpyxl

        file = io.BytesIO(self._source.data)
        try:
            size = sum(each.file_size for each in zipfile.ZipFile(file).infolist())
            if size <= LARGEST_UNPACKED_BYTES:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # about styles
                    return openpyxl.load_workbook(file, read_only=True, data_only=data_only)
        except Exception as error:  # a damaged file raises anything from KeyError to zlib.error
            raise self._source.error(f"not a readable .xlsx file ({error!s:.100})") from None
        raise self._source.error(f"unpacks to more than {LARGEST_UNPACKED_BYTES // 2**20} MiB")

    def sheets(self, wanted: str | None) -> list[str]:
        names: list[str] = [each.title for each in self._values.worksheets]
        if wanted is None:
            return names
        found = [name for name in names if name.casefold() == str(wanted).casefold()]
        if not found:
            raise self._source.error(unknown("sheet", wanted, names))
        return found

    def rows(self, name: str) -> Iterator[Row]:
        for line, cells in self._cells(self._values, name):
            yield line, [numbers.spelled(*cell) for cell in cells]

    def check_formulas(self, name: str, columns: list[int]) -> None:
        """Refuses a formula saved without its result, which would pass for an empty cell."""
        self._formulas = self._formulas or self._load(data_only=False)
        both = zip(self._cells(self._values, name), self._cells(self._formulas, name), strict=True)
        for (line, values), (_, formulas) in both:
            for index in columns:
                if index < len(values) and values[index][0] is None and formulas[index][0]:
                    if '""' in str(formulas[index][0]):  # such a formula may mean to give nothing
                        continue
                    cause = "a formula without its value: open and save the file in a spreadsheet"
                    raise self._source.error(cause, line, f"column {index + 1}")

    def _cells(self, book: Any, name: str) -> Iterator[tuple[int, list[tuple[Any, Any]]]]:
        """Each row's number, and the value and number format of each of its cells."""
        sheet = book[name]
        sheet.reset_dimensions()  # some programs state a wrong size
        try:
            for line, cells in enumerate(sheet.iter_rows(), 1):
                if line > 2**20:
                    raise ValueError("more rows than a sheet can have")
                yield line, [(each.value, each.number_format) for each in cells[:MOST_COLUMNS]]
        except Exception as error:
            raise self._source.error(f"the sheet {name!r} is damaged ({error!s:.100})") from None

"""Reading and writing whole files, safely."""

import codecs
import os
import stat
from typing import TypeAlias

from orthobar._errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(InputError, OSError):
    """A file cannot be read or written. Callers may catch it as either base."""


def _name_of(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in (name := os.fsdecode(path)):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return name


def read_bytes(path: FilePath, limit: int) -> bytes:
    """The contents of a file, refused unread if it has more than `limit` bytes."""
    name = _name_of(path)
    try:
        with open(name, "rb") as file:
            status = os.fstat(file.fileno())
            too_large = status.st_size > limit
            # A pipe has no size, and a read of the limit reserves that much memory.
            most = -1 if stat.S_ISREG(status.st_mode) else limit + 1
            data = b"" if too_large else file.read(most)
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror}") from None
    if too_large or len(data) > limit:
        raise InputError(f"{name} is larger than the limit of {limit / 2**20:g} MiB")
    return data


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, declare."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if 2 * odd.count(0) > len(odd) and 2 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 2 * odd.count(0) < len(odd):
        return "utf-16-be"
    return None


def read_text(path: FilePath, limit: int) -> str:
    """A file of Unicode text: UTF-8 unless it marks itself otherwise."""
    data = read_bytes(path, limit)
    try:
        return data.decode(marked_encoding(data) or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{_name_of(path)}, line {line}: not {error.encoding} text; save the file as UTF-8"
        ) from None


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    name = _name_of(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        mode = os.stat(name).st_mode if os.path.exists(name) else None
        if mode is not None and not stat.S_ISREG(mode):  # a pipe or device cannot be replaced
            with open(name, "wb") as file:
                file.write(data)
        else:
            _replace(os.path.realpath(name), data, mode)
    except OSError as error:
        raise FileError(f"cannot write {name}: {error.strerror}") from None


def _replace(target: str, data: bytes, mode: int | None) -> None:
    temporary = os.path.join(os.path.dirname(target), f".orthobar-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(temporary, stat.S_IMODE(mode))
        os.replace(temporary, target)
    finally:
        if os.path.exists(temporary):
            os.remove(temporary)

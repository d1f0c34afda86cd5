"""What the public modules do so that their private layout does not show."""

from collections.abc import Iterable
from typing import Any


def publish(namespace: dict[str, Any], names: Iterable[str]) -> None:
    """Make pickles and tracebacks name the public module, which stays when private ones move."""
    for name in names:
        namespace[name].__module__ = namespace["__name__"]

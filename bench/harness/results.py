"""The stored results of a suite, with where and how they were measured."""

import dataclasses
import datetime
import importlib.metadata
import json
import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

import orthobar as ob
from harness.rows import Count, Listed, Ratio, Row
from orthobar._files import write_atomically

FORMAT = "orthobar-benchmark"
VERSION = 1

_KINDS = {kind.__name__: kind for kind in (Ratio, Listed, Count)}


@dataclasses.dataclass(frozen=True)
class Results:
    suite: str
    title: str
    method: str
    quick: bool
    date: str
    machine: str
    peers: dict[str, str]
    rows: Sequence[Row]

    @classmethod
    def of_this_run(
        cls, suite: str, about: str, peers: Sequence[str], quick: bool, rows: Sequence[Row]
    ) -> "Results":
        title, _, method = about.partition("\n\n")
        versions = {peer: importlib.metadata.version(peer) for peer in peers}
        today = datetime.date.today().isoformat()
        return cls(suite, title.rstrip("."), method, quick, today, _machine(), versions, rows)

    @classmethod
    def load(cls, path: Path) -> "Results":
        stored = json.loads(path.read_text(encoding="utf-8"))
        if (stored.pop("format", None), stored.pop("version", None)) != (FORMAT, VERSION):
            raise ValueError(f"{path} is not version {VERSION} of {FORMAT}: run its suite again")
        stored["rows"] = [_KINDS[row.pop("kind")](**row) for row in stored["rows"]]
        return cls(**stored)

    def save(self, path: Path) -> None:
        rows = [{"kind": type(row).__name__, **vars(row)} for row in self.rows]
        stored = {"format": FORMAT, "version": VERSION, **vars(self), "rows": rows}
        text = json.dumps(stored, indent=2, allow_nan=False, default=lambda number: number.item())
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text + "\n")


def _machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    processor = named[1] if named else platform.processor() or platform.machine()
    build = ob.build_info()
    return (
        f"{processor}, {os.cpu_count()} processors, {build['instructions']}; {platform.system()}, "
        f"Python {platform.python_version()}, orthobar {build['version']} ({build['compiler']})"
    )

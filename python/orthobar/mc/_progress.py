"""The progress bar."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TypeAlias

from orthobar.mc._values import checked_flag

#: Takes the cycles done and the cycles in all.
Report: TypeAlias = Callable[[int, int], object]
Progress: TypeAlias = bool | Report | None


@contextlib.contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Report]:
    """The user's own function, a bar on standard error, or nothing. None asks for a terminal."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = sys.stderr is not None and sys.stderr.isatty()
    if not checked_flag(progress, "progress"):
        yield lambda done, total: None
        return

    import rich.console
    import rich.progress

    columns = (*rich.progress.Progress.get_default_columns(), rich.progress.MofNCompleteColumn())
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(*columns, console=console, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)

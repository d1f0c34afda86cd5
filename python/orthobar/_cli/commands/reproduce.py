"""``orthobar reproduce``."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Annotated

import typer

from orthobar._cli.messages import one_line, say
from orthobar._files import FileError, write_atomically
from orthobar._papers import catalog

_FILE_NAME = "report.html"

Papers = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PAPER]...",
        show_default=False,
        help=f"Any of {', '.join(catalog.PAPERS)}, or an author's name. By default all.",
    ),
]
Folder = Annotated[
    str, typer.Option("--out", "-o", metavar="DIR", help=f"The folder for {_FILE_NAME}.")
]
Quick = Annotated[bool, typer.Option("--quick", help="Shorten the simulations.")]


def command(out: Folder, papers: Papers = None, quick: Quick = False) -> None:
    """Recompute the papers' tables and figures, into one HTML report."""
    chosen = [] if papers == ["all"] else papers or []
    names = list(dict.fromkeys(map(catalog.resolve, chosen))) or list(catalog.PAPERS)
    path = _destination(os.path.expanduser(out))

    from orthobar._papers import compute, page, simulations

    with _progress() as progress:
        report = compute.compute(names, simulations.QUICK if quick else simulations.FULL, progress)
    write_atomically(path, page.render(report))
    print(one_line(path))


def _destination(folder: str) -> str:
    """Checked before the long work."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {folder!r}: {error.strerror}") from None
    path = os.path.join(folder, _FILE_NAME)
    if os.path.isdir(path) or not os.access(folder, os.W_OK):
        raise FileError(f"cannot write {path}")
    return path


@contextlib.contextmanager
def _progress() -> Iterator[Callable[[str, float, int], None]]:
    """A bar on a terminal; in a log, a line for each section."""
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    if not console.is_terminal:
        started: set[str] = set()

        def log(title: str, _: float, total: int) -> None:
            if title not in started:
                started.add(title)
                say(f"[{len(started)}/{total}] {title}")

        yield log
        return
    columns = (
        rich.progress.BarColumn(24),
        rich.progress.MofNCompleteColumn(),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.description}", markup=False),
    )
    with rich.progress.Progress(*columns, console=console, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda title, done, total: bar.update(
            task, description=title, completed=done, total=total
        )

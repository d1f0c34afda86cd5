"""The application, assembled from the modules of `commands`."""

import importlib
import pkgutil
from typing import Annotated

import typer

from orthobar import __version__
from orthobar._cli import commands


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"orthobar {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", "-V", callback=_show_version, help="Show the version and exit."),
    ] = False,
) -> None:
    """Thermodynamics of polar and associating fluids from molecular theory.

    Try: orthobar saturation water --plot water.png
    """


def build() -> typer.Typer:
    # Plain help appears at once, and needs no escaping of brackets.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for found in pkgutil.iter_modules(commands.__path__):
        if not found.name.startswith("_"):
            command = importlib.import_module(f"{commands.__name__}.{found.name}").command
            name = found.name.replace("_", "-")
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name)
            else:
                app.command(name)(command)
    return app

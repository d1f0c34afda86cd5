"""The application, assembled from the modules of `commands`."""

import enum
import functools
import importlib
import pkgutil
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from orthobar import __version__
from orthobar._cli import commands


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _pass_text_as_it_is(self, ctx)
        return super().parse_args(ctx, args)


class _Group(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _pass_text_as_it_is(self, ctx)
        return super().parse_args(ctx, args)


def _pass_text_as_it_is(command: Any, context: Any) -> None:
    """Newer versions of Typer validate with Pydantic, which loads more slowly than NumPy.

    Whatever is not plainly good still goes to Typer, as everything does in the other versions.
    """
    for parameter in command.get_params(context):
        kind = getattr(getattr(parameter, "type_descriptor", None), "annotation", None)
        if kind and not parameter.required and (parameter.name == "help" or not parameter.callback):
            parameter.process_value = functools.partial(_process, kind, parameter.process_value)


def _process(kind: Any, usual: Callable[[Any, Any], Any], context: Any, value: Any) -> Any:
    if (kind in (str, bool) and value is None) or (kind is str and isinstance(value, str)):
        return value
    if kind == list[str] and (value is None or isinstance(value, list | tuple)):
        return list(value) if value else ()
    if isinstance(kind, enum.EnumMeta) and value in list(kind):
        return kind(value)
    return usual(context, value)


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


def build(only: str = "") -> typer.Typer:
    """With every command, unless `only` names one."""
    # Plain help appears at once, and needs no escaping of brackets.
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    modules = [each.name for each in pkgutil.iter_modules(commands.__path__)]
    by_name = {each.replace("_", "-"): each for each in modules if not each.startswith("_")}
    for name in [only] if only in by_name else by_name:
        command = importlib.import_module(f"{commands.__name__}.{by_name[name]}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name, cls=_Command)(command)
    return app

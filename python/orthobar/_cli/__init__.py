"""The command line.

A command is one module of `commands`. It takes its options from `options` and its model from
`selection.with_model`, prints through `output`, and reports failure by raising `OrthobarError`.
"""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from orthobar._cli.messages import say
from orthobar._errors import OrthobarError

_USAGE = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``orthobar`` with these arguments, or those of the process, and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            _show_warnings_as_lines()
            status = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("ORTHOBAR_TRACEBACK"):
            raise
        say(f"error: {_cause(error)}")
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        return 1
    return status


def _run(arguments: list[str]) -> int:
    import typer

    from orthobar._cli.app import build

    # Older versions of Typer raise the errors of Click, and newer ones those of a private copy.
    usage_error: Any = typer.BadParameter.__base__
    command = typer.main.get_command(build(*arguments[:1]))
    try:
        with command.make_context("orthobar", arguments or ["--help"]) as context:
            command.invoke(context)
    except typer.Exit as request:
        return request.exit_code
    except typer.Abort:
        return _INTERRUPTED
    except usage_error as error:
        path = error.ctx.command_path if error.ctx else "orthobar"
        say(f"error: {error.format_message()} (see '{path} --help')")
        return _USAGE
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, OrthobarError | OSError | ImportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"unexpected {type(error).__name__}: {error} (ORTHOBAR_TRACEBACK=1 shows where)"


def _show_warnings_as_lines() -> None:
    seen: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            say(f"warning: {message}")

    warnings.simplefilter("always", UserWarning)
    warnings.showwarning = show


def _discard_output() -> None:
    """Otherwise the interpreter tries to flush again as it ends, and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

"""``orthobar export``."""

import sys
from typing import Annotated

import typer

from orthobar._cli.selection import with_model
from orthobar._model import Model

Destination = Annotated[
    str,
    typer.Option("--output", "-o", metavar="FILE", help="Where to write; - is standard output."),
]


@with_model
def command(model: Model, output: Destination = "-") -> None:
    """Write a model file, which --model reads back."""
    if output == "-":
        sys.stdout.write(model.to_json())
    else:
        model.save(output)

"""One module per command, found by its name.

Each defines ``command``: a function whose docstring is the help, or a `typer.Typer` of subcommands.
Modules that start with an underscore are not commands. The help imports them all, so they
import Matplotlib, SciPy, pandas and the like inside their functions.
"""

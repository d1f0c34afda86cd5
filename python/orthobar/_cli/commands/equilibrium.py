"""``orthobar equilibrium``."""

import functools
import re
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from orthobar import _units
from orthobar._arrays import Floats
from orthobar._cli import options, phases
from orthobar._cli.output import Format, describe, emit
from orthobar._cli.selection import with_model
from orthobar._errors import InputError
from orthobar._model import Model
from orthobar._model import reactions as _reactions
from orthobar._model.mixture_equilibria import EQUILIBRIA

Feed = Annotated[
    list[str],
    typer.Option(
        "--feed",
        "-x",
        "-z",
        metavar="LIST",
        help="Amounts, in order (3,1,0) or by name (H2=3,N2=1); the other species start at zero.",
    ),
]
Adiabatic = Annotated[
    bool, typer.Option("--adiabatic", help="-T is that of the feed, which keeps its enthalpy.")
]
Reactions = Annotated[
    list[str] | None,
    typer.Option("--reaction", metavar="TEXT", help="Allow only these: '3 H2 + N2 = 2 NH3'."),
]
Constants = Annotated[
    list[str] | None,
    typer.Option(
        "--ln-K",
        "--ln-k",
        metavar="VALUE|NAME",
        help="For each --reaction, ln K at 1 bar; or gillespie-beattie for ammonia synthesis.",
    ),
]
Inerts = Annotated[
    list[str] | None,
    typer.Option("--inert", metavar="FLUID", help="A species that does not react."),
]


@with_model
def command(
    model: Model,
    feed: Feed,
    temperatures: options.Temperatures = None,
    pressures: options.Pressures = None,
    enthalpies: phases.Enthalpies = None,
    entropies: phases.Entropies = None,
    densities: options.Densities = None,
    adiabatic: Adiabatic = False,
    reactions: Reactions = None,
    constants: Constants = None,
    inerts: Inerts = None,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """The chemical equilibrium of a feed, among the fluids named.

    Give -T with -p or --rho, or -p with --h or --s, and repeat them for several states. Enthalpy,
    entropy and density are per mole of feed.
    """
    amounts = _amounts(feed, model.components)
    mass = options.molar_mass(model, amounts / amounts.sum())
    typed = {
        "T": options.values(temperatures, _units.TEMPERATURE),
        "p": options.values(pressures, _units.PRESSURE),
        "h": options.values(enthalpies, _units.ENERGY, mass),
        "s": options.values(entropies, _units.ENTROPY, mass),
        "rho": options.values(densities, _units.DENSITY, mass),
    }
    given: dict[str, Any] = {key: v if len(v) > 1 else v[0] for key, v in typed.items() if v}
    if " ".join(given) not in EQUILIBRIA:
        raise InputError("an equilibrium needs -T with -p or --rho, or -p with --h or --s")
    if adiabatic:
        if list(given) != ["T", "p"]:
            raise InputError("--adiabatic needs the -T and -p of the feed")
        given = {"p": given["p"], "h": model.flash(amounts, **given).h}

    ln_K = _constants(constants)
    equilibrate = functools.partial(
        model.equilibrate,
        amounts,
        reactions=reactions or None,
        ln_K=ln_K,
        inerts=options.split_list(inerts),
    )
    found = equilibrate(**given)
    if plot is not None:
        from orthobar._plots import equilibrium, style

        # A number for ln K holds at one temperature only.
        over_T = not isinstance(ln_K, list)
        figure = equilibrium.draw(equilibrate, found, model.components, over_T, describe(model))
        style.save(figure, plot)
    columns = phases.by_component(model, "x", found.x, "mole fraction")
    columns += phases.by_component(model, "amounts", found.amounts, "amount")
    emit(phases.report(model, found, columns, output_format), output_format)


def _amounts(texts: Sequence[str], names: Sequence[str]) -> Floats:
    text = ";".join(texts).removeprefix("=").strip()
    feed: Any
    if "=" in text:
        items = [item.rpartition("=") for item in re.split(r"[,;](?=[^,;]*=)", text)]
        feed = {name.strip(): _units.parse_number(number, "amount") for name, _, number in items}
        if len(feed) < len(items):
            raise InputError(f"the feed {text!r:.60} names a species twice")
    else:
        feed = [_units.parse_number(item, "amount") for item in re.split(r"[,;\s]+", text)]
    amounts = _reactions.feed_amounts(names, feed)
    if len(amounts) != len(names) or amounts.min() < 0 or not amounts.any():
        raise InputError(
            f"the feed needs an amount for each of {', '.join(names)}, none negative and not all "
            f"zero, not {text!r:.60}"
        )
    return amounts


def _constants(texts: Sequence[str] | None) -> str | list[float] | None:
    items = options.split_list(texts)
    if len(items) == 1 and items[0][:1].isalpha():
        return items[0].casefold()
    return [_units.parse_number(item, "ln K") for item in items] or None

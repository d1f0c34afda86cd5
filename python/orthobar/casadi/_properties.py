"""The properties of a phase, as CasADi expressions in what the core differentiates."""

from collections.abc import Sequence
from typing import Any, Literal

import casadi

from orthobar._arrays import Errors, Phase, as_list, as_phase
from orthobar._compositions import known_masses
from orthobar._errors import InputError, unknown
from orthobar._model import Model
from orthobar._quantities import by_mass
from orthobar.casadi._series import Series, callback_of

_STANDARD_PRESSURE = 1e5

_MECHANICAL = ("rho", "p", "Z", "residual_enthalpy", "ln_phi", "ln_f")
_CALORIC = ("u", "h", "s", "g", "chemical_potential")
#: From the name on the mass basis to the molar one.
_BY_MASS = {by_mass(name): name for name in _MECHANICAL + _CALORIC if by_mass(name) != name}


def _x_ln_x(x: Any) -> Any:
    """At x = 0, the root has the right value and the right, infinite, slope."""
    return casadi.if_else(x > 0, x * casadi.log(x), -casadi.sqrt(x))


def _expressions(series: Series, T: Any, given: Any, amounts: Any) -> dict[str, Any]:
    size = amounts.numel()
    quantities = callback_of(series)(casadi.vertcat(T, given, amounts))
    rho, p, a, T_a_T = casadi.vertsplit(quantities[:4])
    potentials, *ideal_gases = casadi.vertsplit(quantities[4:], size)
    x = amounts / casadi.sum1(amounts)
    R = series.model._fluid.gas_constant()
    RT = R * T
    Z = p / (rho * RT)
    found = {
        "rho": rho,
        "p": p,
        "Z": Z,
        "residual_enthalpy": RT * (Z - 1 - T_a_T),
        "ln_phi": potentials - casadi.log(Z),
        "ln_f": potentials + casadi.log(x * rho * RT),
    }
    if not series.caloric:
        return found
    h_ideal, s_ideal = ideal_gases
    h = RT * casadi.dot(x, h_ideal) + found["residual_enthalpy"]
    compression = casadi.log(rho * RT / _STANDARD_PRESSURE)
    s = R * (casadi.dot(x, s_ideal) - casadi.sum1(_x_ln_x(x)) - compression - a - T_a_T)
    potential = h_ideal - s_ideal + potentials + compression + casadi.log(x)
    return found | {
        "u": h - RT * Z,
        "h": h,
        "s": s,
        "g": h - T * s,
        "chemical_potential": RT * potential,
    }


def properties(
    model: Model,
    names: str | Sequence[str],
    *,
    given: Literal["p", "rho"] = "p",
    phase: Phase = "stable",
    errors: Errors = "raise",
) -> Any:
    """Properties of one homogeneous phase, as a function that CasADi can differentiate twice.

    Parameters
    ----------
    model : Model
        The equation of state.
    names : str or list of str
        The outputs, named and in SI units as in a `State`: rho, p, Z, residual_enthalpy, ln_phi, u,
        h, s, g, chemical_potential, mass_density, u_mass, h_mass and s_mass; and ln_f, the
        logarithms of the fugacities in Pa.
    given : {"p", "rho"}
        The second input: the pressure (Pa) or the molar density (mol/m³).
    phase : {"stable", "liquid", "vapor"}
        At given pressure, the branch as for `Model.density`. "stable" jumps where the branch does.
    errors : {"raise", "nan"}
        Whether a state that fails raises CasADi's RuntimeError with the cause, or gives NaN.

    Returns
    -------
    casadi.Function
        Of T (K), p or rho, and for a mixture the column x, whose amounts are scaled to sum to one.
        It takes numbers and MX expressions.
    """
    if not isinstance(model, Model):
        raise InputError(f"the first argument must be a model, not {model!r:.60}")
    wanted, phase = as_list(names), as_phase(phase)
    for kind, values, known in (
        ("property", wanted, (*_MECHANICAL, *_CALORIC, *_BY_MASS)),
        ("choice of `given`", [given], ("p", "rho")),
        ("phase", [phase], ("stable", "liquid", "vapor")),
        ("choice of `errors`", [errors], ("raise", "nan")),
    ):
        for value in values:
            if value not in known:
                raise unknown(kind, value, known)
    if not wanted or len(set(wanted)) < len(wanted):
        raise InputError(f"name one property or more, each once, not {names!r:.100}")
    if given in wanted:
        raise InputError(f"{given} is given, so it is an input and cannot be an output")
    if given == "rho" and phase != "stable":
        raise InputError(f"phase={phase!r} goes with p: T and rho already fix the state")
    caloric = any(_BY_MASS.get(name, name) in _CALORIC for name in wanted)
    for record in model._document["components"]:
        if caloric and not record.get("ideal_gas"):
            raise InputError(
                f"{record['name']!r} has no ideal-gas data, which caloric properties need"
            )

    inputs = {"T": casadi.MX.sym("T"), given: casadi.MX.sym(given)}
    if len(model.components) > 1:
        inputs["x"] = casadi.MX.sym("x", len(model.components))
    series = Series(model, phase if given == "p" else None, caloric, errors)
    found = _expressions(series, inputs["T"], inputs[given], inputs.get("x", casadi.MX(1)))
    for name in _BY_MASS.keys() & wanted:
        masses = known_masses(model.components, model._molar_masses())
        amounts = inputs.get("x", casadi.MX(1))
        mass = casadi.dot(amounts, casadi.DM(masses)) / casadi.sum1(amounts)
        found[name] = found[_BY_MASS[name]] * (mass if name == "mass_density" else 1 / mass)
    outputs = [found[name] for name in wanted]
    # Inlined, a constant x is never differentiated, so its zeros bring no infinite slopes.
    options = {"always_inline": True}
    return casadi.Function("properties", [*inputs.values()], outputs, [*inputs], wanted, options)

"""Robles and López de Haro: water as a Yukawa fluid whose depth depends on temperature."""

from typing import Any

import numpy as np
from scipy import constants, optimize

import orthobar as ob
from orthobar._arrays import Floats
from orthobar._papers import drawing, printed
from orthobar._papers.report import Beside, Exhibits, Paper, Plot, Table
from orthobar._papers.simulations import Simulator
from orthobar._plots import style
from orthobar._plots.legends import legend_below
from orthobar._real_fluids import RealFluid

_WATER = ob.YukawaWater()
_TRIPLE_POINT = 273.16
#: In kg/m³, of IAPWS-95. The paper prints its ratio to the triple density too coarsely for z.
_CRITICAL_DENSITY = 322.0
_T = drawing.up_to_critical(_TRIPLE_POINT, _WATER.T_max)
_ISOTHERMS = (300.0, 400.0, 500.0, 550.0, 600.0, 640.0)
_TEXT = printed.values("robles_text")


def _reduced_critical_point(z: float) -> tuple[float, float, float]:
    """T*, rho* and p*."""
    fluid = ob.Yukawa({"sigma": 1.0, "epsilon_k": 1.0, "inverse_range": z})
    point, unit = fluid.critical_point(), fluid.scales
    return float(point.T / unit.T), float(point.rho / unit.rho), float(point.p / unit.p)


def _constants(_: Simulator) -> Exhibits:
    given = {key: float(text) for key, text in _TEXT.items()}
    rho_critical = _CRITICAL_DENSITY / given["rho_triple_water"] * given["rho_triple_star"]
    z = optimize.brentq(lambda z: _reduced_critical_point(z)[1] - rho_critical, 1.0, 3.0)
    T_star, rho_star, _p = _reduced_critical_point(given["z_water"])
    particles = given["rho_triple_water"] / _WATER.molar_mass * constants.N_A
    sigma = (given["rho_triple_star"] / particles) ** (1 / 3)
    pc = float(_WATER.fluid.critical_point().p) / 1e6

    def scaled(key: str, ours: float, power: int) -> Beside:
        return Beside(_TEXT[key].removesuffix(f"e{power}"), ours / 10.0**power)

    rows = [
        ("z from the ratio of the critical to the triple density", Beside(_TEXT["z_water"], z)),
        ("critical T* at the printed z", Beside(_TEXT["Tc_star_z1.7118"], T_star)),
        ("critical ρ* at the printed z", Beside(_TEXT["rhoc_star_z1.7118"], rho_star)),
        ("critical p* at z = 1.8", Beside(_TEXT["Pc_star_z1.8"], _reduced_critical_point(1.8)[2])),
        ("ε at Tc / 10⁻²¹ J", scaled("epsilon_c", constants.k * given["Tc_water"] / T_star, -21)),
        ("σ from the triple point / Å", scaled("sigma", sigma, -10)),
        ("critical pressure with the printed σ / MPa", Beside(_TEXT["Pc_model"], pc)),
        ("γ, the real critical pressure over that", Beside(_TEXT["gamma"], given["Pc_water"] / pc)),
    ]
    yield Table(["Quantity", "Value"], rows, "The paper has no tables: these are from its text.")


def _coexistence(_: Simulator) -> Exhibits:
    title = "Coexisting densities of water"
    figure, (linear, logarithmic) = drawing.new_figure(title, 2, 1, drawing.WIDE_PANEL)
    before, after = drawing.whole_curve(_WATER.fluid, _TRIPLE_POINT), _WATER.saturation(_T)
    for panel in (linear, logarithmic):
        drawing.dome(panel, before, _WATER.molar_mass, label="constant ε", linestyle="--")
        drawing.dome(panel, after, _WATER.molar_mass, label="rescaled, with ε(T)")
        real = drawing.real_curve("water")
        drawing.dome(panel, real, _WATER.molar_mass, label="real water", **drawing.REAL)
        panel.set(xlabel=drawing.MASS_DENSITY, ylabel=drawing.TEMPERATURE)
    logarithmic.set_xscale("log")
    legend_below(figure)
    yield Plot(
        figure,
        "Before and after rescaling the temperature. The logarithmic axis shows what the linear "
        "one hides: the cold vapour is far too dense.",
    )


def _factor(T: Floats) -> Any:
    """F of eq. 17."""
    return _WATER.reduced_temperature(T) * _WATER.epsilon_k / _WATER.Tc


def _exact_factor(rho_liquid: float) -> float:
    """The F that would give this density."""

    def excess(F: float) -> float:
        return float(_WATER.fluid.saturation(F * _WATER.Tc).rho_liquid) - rho_liquid

    return float(optimize.brentq(excess, 0.44, 0.9999))


def _rescaling(_: Simulator) -> Exhibits:
    title = "The rescaling of temperature"
    figure, (factor, depth, potential) = drawing.new_figure(title, 3, 1, drawing.PANEL)
    factor.plot(_T, _factor(_T), color=style.INK, label="eq. 17")
    factor.plot(_T, _T / _WATER.Tc, ":", color=style.INK, label="no rescaling")
    depth.plot(_T, _WATER.epsilon_k_at(_T), color=style.INK)
    depth.axhline(_WATER.epsilon_k, linestyle=":", color=style.INK)
    T = np.linspace(280.0, 640.0, 19)
    F = np.array([_exact_factor(rho) for rho in RealFluid("water").saturation(T).rho_liquid])
    look: drawing.Look = {"color": "#888888", "markersize": 5, "markerfacecolor": "none"}
    factor.plot(T, F, "o", label="from the real liquid's density", **look)
    depth.plot(T, _WATER.epsilon_k * T / (F * _WATER.Tc), "o", **look)

    r = _WATER.sigma * np.linspace(1 + 1e-9, 2.6, 100)
    shape = {"sigma": _WATER.sigma, "inverse_range": _WATER.inverse_range}
    for each in (_TRIPLE_POINT, 350.0, 500.0):
        pair = ob.mc.Yukawa({**shape, "epsilon_k": _WATER.epsilon_k_at(each)})
        potential.plot(r, pair.pair_energy(r), label=f"{each:g} K")
    potential.axvspan(0, _WATER.sigma, color=style.SHADE, zorder=0)
    potential.set(xlabel="distance / Å", ylabel="u/k / K", xlim=(2.5, r[-1]))
    factor.set(xlabel=drawing.TEMPERATURE, ylabel="F")
    depth.set(xlabel=drawing.TEMPERATURE, ylabel="ε/k / K")
    legend_below(figure, 6)
    yield Plot(
        figure,
        "F(T), the depth ε(T) = ε_c T/(F Tc) that follows from it, and the effective potential, "
        "whose hard core is shaded.",
    )


def _isotherms(_: Simulator) -> Exhibits:
    figure, (panel,) = drawing.new_figure("Isotherms of liquid water", 1, 1, (8.0, 4.8))
    for color, T in zip(style.COLORS, _ISOTHERMS, strict=True):
        p = np.linspace(1.01 * _WATER.saturation(T).p, 1e8, 60)
        panel.plot(_WATER.state(T, p=p).mass_density, p / 1e6, color=color, label=f"{T:g} K")
        real = RealFluid("water").density(T, p) * _WATER.molar_mass
        panel.plot(real, p / 1e6, label="real water" * (_ISOTHERMS[-1] == T), **drawing.REAL)
    panel.set(xlabel=drawing.MASS_DENSITY, ylabel=drawing.PRESSURE)
    legend_below(figure, 7)
    yield Plot(figure, "By eq. 21, from the vapour pressure to 100 MPa.")


def _printed_map(T: Floats) -> Any:
    """Eq. 22 with its printed coefficients, in MPa."""
    own = _WATER.pressure_factor * _WATER.fluid.saturation(_factor(T) * _WATER.Tc).p / 1e6
    return own * np.polynomial.polynomial.polyval(
        own, [float(_TEXT[f"c{k}"]) for k in range(1, 15)]
    )


def _planes(_: Simulator) -> Exhibits:
    title = "The saturation line of water"
    figure, (line, dome) = drawing.new_figure(title, 2, 1, drawing.WIDE_PANEL)
    curve = _WATER.saturation(_T)
    for label, p, dashes in ("eq. 21", curve.liquid.p, "--"), ("eq. 22, refitted", curve.p, "-"):
        line.plot(_T, p / 1e6, label=label, linestyle=dashes)
        drawing.dome(dome, curve, _WATER.molar_mass, p / 1e6, linestyle=dashes)
    line.plot(_T, _printed_map(_T), ":", label="eq. 22, as printed")
    real = drawing.real_curve("water")
    line.plot(real.T, real.p / 1e6, label="real water", **drawing.REAL)
    drawing.dome(dome, real, _WATER.molar_mass, real.p / 1e6, **drawing.REAL)
    line.set_yscale("log", nonpositive="mask")
    line.set(xlabel=drawing.TEMPERATURE, ylabel=drawing.PRESSURE, ylim=(3e-4, 200))
    dome.set(xlabel=drawing.MASS_DENSITY, ylabel=drawing.PRESSURE)
    legend_below(figure)
    yield Plot(
        figure,
        "With the equation's own vapour pressure (eq. 21), and after the map on the real one "
        "(eq. 22).",
    )

    T = np.array([_TRIPLE_POINT, *_ISOTHERMS])
    water, curve = RealFluid("water"), _WATER.saturation(T)
    real = water.saturation(T)
    columns = {
        "Liquid density": curve.rho_liquid / real.rho_liquid,
        "The same at 100 MPa": _WATER.density(T, 1e8) / water.density(T, 1e8),
        "Vapour density": curve.rho_vapor / real.rho_vapor,
        "p by eq. 21": curve.liquid.p / real.p,
        "Eq. 22, as printed": 1e6 * _printed_map(T) / real.p,
        "Eq. 22, refitted": curve.p / real.p,
    }
    rows = [
        [f"{each:g}", *(f"{ratio:.3f}" for ratio in ratios)]
        for each, *ratios in zip(T, *columns.values(), strict=True)
    ]
    yield Table(["T / K", *columns], rows, "Ratios of the mapping to IAPWS-95.")


PAPER = Paper(
    "Robles and López de Haro (preprint)",
    "water as a Yukawa fluid",
    not_reproduced=[
        "The map of the vapour pressure (eq. 22) cannot be used as printed: three of its 14 "
        "coefficients keep too few digits. We show it as printed, and our own refit to IAPWS-95, "
        "whose agreement with water is therefore no prediction.",
        "The printed σ does not follow from its definition. We keep it, because the printed "
        "critical pressure and γ rest on it.",
        "The rescaled curves end at 645 K. Nearer to the critical point the printed F(T) is not "
        "monotonic, and the coexistence curve opens again.",
        "Eq. 10 has the term 1 twice in its numerator. We take it once.",
    ],
    sections={
        "The constants": _constants,
        "Coexistence before and after rescaling": _coexistence,
        "F(T), ε(T) and the effective potential": _rescaling,
        "Liquid isotherms": _isotherms,
        "The p–T and p–ρ planes": _planes,
    },
)

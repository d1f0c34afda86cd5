"""Trejos, Pizio and Sokołowski (2018): square wells with four sites, in three theories."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import orthobar as ob
from orthobar._papers import drawing
from orthobar._papers.report import Exhibits, Paper, Plot, Table
from orthobar._papers.simulations import Simulator
from orthobar._plots.legends import legend_below
from orthobar._real_fluids import RealFluid

_THEORIES = {
    "mean field": (ob.MeanFieldSquareWell, ":"),
    "SAFT-VR": (ob.SAFTVRSquareWell, "--"),
    "FMSA": (ob.FMSASquareWell, "-"),
}
_WATER_SETS = ("W1", "W2", "W3", "W4")
# With sigma = 1 Å and epsilon/k = 1 K, lengths and temperatures are reduced ones.
_UNIT = {"sigma": 1.0, "epsilon_k": 1.0}
_SCALES = ob.mc.SquareWell({**_UNIT, "well_range": 1.5}).scales
#: About those of the water sets.
_SITES = {"site_distance": 0.25, "site_range": 0.7}
#: The densities from which every Gibbs run starts, so that it owes nothing to a theory.
_START = (0.64, 0.04)
_T_LABEL, _RHO_LABEL = "kT/ε", "density ρσ³"


class _Fluid(NamedTuple):
    well_range: float
    bond_energy: float = 0.0

    def __str__(self) -> str:
        bonds = f", ε_ab/ε = {self.bond_energy:g}" if self.bond_energy else ""
        return f"λ = {self.well_range:g}{bonds}"

    @property
    def title(self) -> str:
        return str(self).replace("_ab", r"$_\mathrm{ab}$")

    def potential(self) -> ob.mc.Potential:
        well = {"name": "particles", **_UNIT, "well_range": self.well_range}
        if not self.bond_energy:
            return ob.mc.SquareWell(well)
        return ob.mc.AssociatingSquareWell({**well, **_SITES, "epsilon_k_ab": self.bond_energy})

    def theories(self) -> Iterator[tuple[Any, drawing.Look]]:
        """Each theory's model, and the look of its curves."""
        component = {**_UNIT, "well_range": self.well_range}
        if self.bond_energy:
            component |= {"donors": 2, "acceptors": 2, "epsilon_k_ab": self.bond_energy}
            component["volume_ab"] = ob.bonding_volume(1.0, **_SITES)
        for label, (kind, line) in _THEORIES.items():
            yield kind(component), {"label": label, "linestyle": line}


#: With the temperatures to simulate: warm enough for transfers, and well below the critical one.
_WIDTHS = {_Fluid(1.4): (0.86, 0.92), _Fluid(1.5): (1.0, 1.1), _Fluid(1.75): (1.45, 1.62)}
_ENERGIES = {
    _Fluid(1.5, 2.0): (1.18, 1.28),
    _Fluid(1.5, 4.0): (1.48, 1.58),
    _Fluid(1.5, 6.0): (1.8, 1.9),
}
_Runs = Mapping[_Fluid, list[Any]]


def _simulate(
    simulator: Simulator,
    ensemble: str,
    key: str,
    values: Mapping[_Fluid, Sequence[float]],
    **options: Any,
) -> _Runs:
    """Each fluid at its reduced values of "T" or "rho"."""
    unit, symbol = {"T": (_SCALES.T, _T_LABEL), "rho": (_SCALES.rho, "ρσ³")}[key]
    states = {
        f"{fluid} at {symbol} = {value:g}": {"potential": fluid.potential(), key: value * unit}
        for fluid in values
        for value in values[fluid]
    }
    # Hard cores change their volume slowly, so small boxes and long runs are the better bargain.
    any_potential, particles = next(iter(values)).potential(), simulator.effort.particles // 2
    runs = iter(simulator.sweep(ensemble, any_potential, states, n=particles, **options))
    return {fluid: [next(runs) for _ in each] for fluid, each in values.items()}


def _curve(model: ob.Model) -> Any:
    return drawing.whole_curve(model, 0.62 * float(model.critical_point().T))


def _unbonded(state: ob.State) -> Any:
    """The fraction of free donors, which is also that of free acceptors."""
    return state.unbonded_sites[..., 0, 0]


def _chemical_potential(run: Any) -> Any:
    """mu/kT with sigma as the thermal wavelength, from the vapour."""
    return run.vapor.ln_fugacity[0] - np.log(run.T * _SCALES.p / _SCALES.T)


def _coexistence(
    title: str, temperatures: Mapping[_Fluid, Sequence[float]], length: float, simulator: Simulator
) -> Exhibits:
    start = tuple(each * _SCALES.rho for each in _START)
    runs = _simulate(simulator, "gibbs", "T", temperatures, rho=start, insertions=30, length=length)
    has_sites = all(fluid.bond_energy for fluid in runs)
    figure, panels = drawing.new_figure(title, 3, 2 + has_sites, (3.9, 3.1))
    rows = []
    for column, (fluid, own) in enumerate(runs.items()):
        dome, line, *bonding = panels[column::3]
        for model, look in fluid.theories():
            curve = _curve(model)
            drawing.dome(dome, curve, 1 / _SCALES.rho, **look)
            line.plot(model.coexistence_chemical_potential(curve.T), curve.T, **look)
            for panel in bonding:
                free = [*_unbonded(curve.vapor), *_unbonded(curve.liquid)[::-1]]
                panel.plot(free, [*curve.T, *curve.T[::-1]], **look)
        T = [run.T for run in own]
        boxes = [run.vapor for run in own] + [run.liquid for run in own]
        drawing.simulated(dome, own * 2, [box.rho / _SCALES.rho for box in boxes], T * 2)
        drawing.simulated(line, own, [_chemical_potential(run) for run in own], T)
        for panel in bonding:
            drawing.simulated(panel, own * 2, [box.unbonded_sites for box in boxes], T * 2)
            panel.set(xlabel="fraction of sites not bonded", ylabel=_T_LABEL)
        dome.set(title=fluid.title, xlabel=_RHO_LABEL, ylabel=_T_LABEL)
        line.set(xlabel="μ/kT", ylabel=_T_LABEL)
        rows += [row for run in own for row in _beside_theories(fluid, run)]
    legend_below(figure, 5)
    yield Plot(
        figure,
        "Coexistence in the T–ρ and T–μ planes, with σ as the thermal wavelength. The simulations "
        f"are in the Gibbs ensemble, from the densities {_START[0]} and {_START[1]}."
        + " The sites lie σ/4 from the centre and bond within 0.7 σ. In the last row the liquid "
        "is on the left." * has_sites,
    )
    yield Table(
        ["Fluid", _T_LABEL, "Quantity", "Our simulation", *_THEORIES],
        rows,
        "The simulated states. A dash marks one above that theory's critical temperature.",
    )


def _beside_theories(fluid: _Fluid, run: Any) -> list[list[str]]:
    def number(value: float) -> str:
        return "–" if np.isnan(value) else f"{value:.4f}"

    simulated = run.rho_liquid / _SCALES.rho, run.rho_vapor / _SCALES.rho, _chemical_potential(run)
    columns = [["liquid ρσ³", "vapour ρσ³", "μ/kT"], [f"{each:.4f}" for each in simulated]]
    for model, _ in fluid.theories():
        curve = model.saturation(run.T, errors="nan")
        densities = curve.rho_liquid / _SCALES.rho, curve.rho_vapor / _SCALES.rho
        mu = model.coexistence_chemical_potential(run.T, errors="nan")
        columns.append([number(each) for each in (*densities, mu)])
    state = [[str(fluid), "", ""], [f"{run.T:.2f}", "", ""]]
    return [list(row) for row in zip(*state, *columns, strict=True)]


def _bonding(simulator: Simulator) -> Exhibits:
    T, densities = 2.5, (0.15, 0.45, 0.75)
    runs = _simulate(simulator, "nvt", "rho", dict.fromkeys(_ENERGIES, densities), T=T, length=0.3)
    figure, panels = drawing.new_figure(f"Bonding at kT/ε = {T:g}", 3, 1, drawing.PANEL)
    rho = np.linspace(1e-3, 0.85, 80)
    for panel, (fluid, own) in zip(panels, runs.items(), strict=True):
        for model, look in fluid.theories():
            panel.plot(rho, _unbonded(model.state(T, rho * _SCALES.rho)), **look)
        drawing.simulated(panel, own, densities, [run.unbonded_sites for run in own])
        panel.set(title=fluid.title, xlabel=_RHO_LABEL, ylabel="fraction of sites not bonded")
        panel.set_ylim(0.3, 1.02)
    legend_below(figure, 5)
    yield Plot(
        figure,
        "On an isotherm above the critical temperatures. In the theories, the fraction of "
        "molecules without any bond is the fourth power of this.",
    )


def _water(_: Simulator) -> Exhibits:
    water = ob.fluid("water")
    assert water.triple_point is not None
    figure, panels = drawing.new_figure("The water sets", 4, 3, (2.95, 2.9))
    models = {}
    for column, name in enumerate(_WATER_SETS):
        dome, line, bonding = panels[column::4]
        for label, (kind, dashes) in _THEORIES.items():
            model = models[name, label] = kind("water", parameter_set=name)
            curve = drawing.whole_curve(model, water.triple_point)
            drawing.dome(dome, curve, water.molar_mass, label=label, linestyle=dashes)
            line.semilogy(curve.T, curve.p / 1e6, linestyle=dashes)
            bonding.plot(curve.T, curve.liquid.monomer_fraction, linestyle=dashes)
        real = drawing.real_curve("water")
        drawing.dome(dome, real, water.molar_mass, label="real water", **drawing.REAL)
        line.semilogy(real.T, real.p / 1e6, **drawing.REAL)
        dome.set(title=name, xlabel=drawing.MASS_DENSITY, ylabel=drawing.TEMPERATURE)
        line.set(xlabel=drawing.TEMPERATURE, ylabel=drawing.PRESSURE)
        bonding.set(xlabel=drawing.TEMPERATURE, ylabel="unbonded molecules, liquid")
    legend_below(figure)
    yield Plot(
        figure,
        "The four sets of Clark et al. (2006) in each theory: coexisting densities, vapour "
        "pressure, and the fraction of the liquid's molecules that have no bond.",
    )

    real = RealFluid("water").saturation(283.15 + 5.0 * np.arange(73))
    rows = []
    for names, model in models.items():
        curve = model.saturation(real.T, errors="nan")
        keys = ("p", "rho_liquid", "rho_vapor")
        off = (drawing.percent(getattr(curve, key), getattr(real, key)) for key in keys)
        means = (f"{np.nanmean(np.abs(each)):.1f}" for each in off)
        lost = np.isnan(curve.p).sum()
        rows.append([*names, f"{model.critical_point().T:.1f}", *means, str(lost)])
    headings = ["Set", "Theory", "Tc / K", "Vapour pressure / %", "Liquid density / %"]
    yield Table(
        [*headings, "Vapour density / %", "States left out"],
        rows,
        "Mean absolute deviations from IAPWS-95, every 5 K from 283.15 to 643.15 K. States above "
        f"a theory's critical temperature are left out. That of real water is {water.Tc:.1f} K.",
    )


PAPER = Paper(
    "Trejos, Pizio and Sokołowski (2018)",
    "associating square wells",
    not_reproduced=[
        "The paper's own figures and numbers are not available to us, so none is reproduced. We "
        "compute the same kinds of diagram, for widths and energies of our choice, and compare "
        "them with our simulations and with real water.",
        "We derived the FMSA equations afresh. Which contact value the paper uses for association "
        "is not known; ours is the exponential one. The mean-field theory is our reading of it.",
        "The water sets were fitted with SAFT-VR, and do not carry over to the other theories. "
        "W2, W3 and W4 are from memory, and checked only against the vapour pressure of water.",
        "Our simulations allow one bond per site and per pair, as the theories assume. Plain "
        "square-well sites of this size could hold more. Their bonding volume is also about 10 % "
        "above that of the theories, whose formula takes r²g(r) as constant.",
        "The Gibbs ensemble settles slowly for hard cores, and more slowly with bonds. A run "
        "that warns is drawn hollow, and may be nearer to its start than the true state is, "
        "by more than its error bar. With sites, that holds even at full length.",
    ],
    sections={
        "Well widths": functools.partial(_coexistence, "Square wells without sites", _WIDTHS, 2.0),
        "Association energies": functools.partial(
            _coexistence, "Square wells with four sites", _ENERGIES, 1.0
        ),
        "The non-bonded fraction": _bonding,
        "The water sets": _water,
    },
)

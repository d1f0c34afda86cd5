"""Bad arguments and parameters raise InputError, with a message that names the cause."""

import math

import numpy as np
import pint
import pytest

import orthobar as ob

PROPANE = ob.PCSAFT("propane")
BINARY = ob.PCSAFT(["methane", "propane"])
CHAIN = {"name": "chain", "segments": 2.0, "sigma": 3.5, "epsilon_k": 200.0}
WELL = {"name": "well", "sigma": 3.0, "epsilon_k": 100.0, "well_range": 1.5}
BOND = {"donors": 1, "acceptors": 1, "epsilon_k_ab": 2000.0, "kappa_ab": 0.02}

#: Each call with one argument left open, a good value for it, and the name it has in messages.
ARGUMENTS = {
    "residual_helmholtz T": (lambda v: PROPANE.residual_helmholtz(v, 10.0), 300.0, "T"),
    "residual_helmholtz rho": (lambda v: PROPANE.residual_helmholtz(300.0, v), 10.0, "rho"),
    "contributions T": (lambda v: PROPANE.contributions(v, 10.0), 300.0, "T"),
    "contributions rho": (lambda v: PROPANE.contributions(300.0, v), 10.0, "rho"),
    "derivative T": (lambda v: PROPANE.derivative(v, 10.0, dT=1), 300.0, "T"),
    "derivative rho": (lambda v: PROPANE.derivative(300.0, v, drho=2), 10.0, "rho"),
    "pressure T": (lambda v: PROPANE.pressure(v, 10.0), 300.0, "T"),
    "pressure rho": (lambda v: PROPANE.pressure(300.0, v), 10.0, "rho"),
    "density T": (lambda v: PROPANE.density(v, 1e5), 300.0, "T"),
    "density p": (lambda v: PROPANE.density(300.0, v), 1e5, "p"),
    "state T": (lambda v: PROPANE.state(v, 10.0), 300.0, "T"),
    "state rho": (lambda v: PROPANE.state(300.0, v), 10.0, "rho"),
    "state p": (lambda v: PROPANE.state(300.0, p=v), 1e5, "p"),
    "virial T": (PROPANE.virial, 300.0, "T"),
    "saturation T": (PROPANE.saturation, 300.0, "T"),
    "saturation p": (lambda v: PROPANE.saturation(p=v), 1e5, "p"),
    "spinodal T": (PROPANE.spinodal, 300.0, "T"),
}
every_argument = pytest.mark.parametrize(
    ("call", "good", "name"), ARGUMENTS.values(), ids=ARGUMENTS
)


def refusals(*table):
    """Parametrize over (what the message must match, the bad call)."""
    return pytest.mark.parametrize(("cause", "call"), table, ids=[row[0] for row in table])


@every_argument
def test_nan_infinite_and_negative_values(call, good, name):
    for bad in math.nan, math.inf, -math.inf, -1.0, -1:
        with pytest.raises(ob.InputError, match=f"^{name} must be"):
            call(bad)
        with pytest.raises(ob.InputError, match=rf"^{name} must be.*\(at index 2\)"):
            call([good, good, bad])


@every_argument
def test_values_that_are_not_real_numbers(call, good, name):
    odd = [str(good), b"1", True, 1j, {}, {good}, object(), 10**400, np.datetime64("2020")]
    for bad in *odd, [good, None], [good, "1"], [[good], [good, good]], pint.Quantity(good, "K"):
        with pytest.raises(ob.InputError, match=f"^{name} "):
            call(bad)


@pytest.mark.parametrize(
    "x",
    [None, 0.5, [], [1.0], [0.2, 0.3, 0.5], [[0.5], [0.5]], "ab", {"methane"}],
    ids=repr,
)
def test_a_misshapen_composition(x):
    with pytest.raises(ob.InputError, match="composition"):
        BINARY.pressure(300.0, 10.0, x)


@pytest.mark.parametrize("x", [[-0.1, 1.1], [0, 0], [math.nan, 1], [math.inf, 1]], ids=repr)
def test_impossible_mole_fractions(x):
    with pytest.raises(ob.InputError, match="mole fraction"):
        BINARY.density(300.0, 1e5, x)


@refusals(
    ("T must be", lambda: PROPANE.pressure(0.0, 10.0)),
    ("T must be real", lambda: PROPANE.pressure(None, 10.0)),
    ("p must be", lambda: PROPANE.saturation(p=0.0)),
    ("beyond the domain", lambda: PROPANE.pressure(300.0, 1e6)),
    (r"do not broadcast: T \(2,\), rho \(3,\)", lambda: PROPANE.pressure([1, 2], [1, 2, 3])),
    ("do not broadcast", lambda: BINARY.pressure([300] * 3, 10.0, [[0.5, 0.5]] * 2)),
    ("composition must have length 1", lambda: PROPANE.pressure(300.0, 10.0, [0.5, 0.5])),
    ("composition must be real", lambda: PROPANE.density(300.0, 1e5, "liquid")),
    ("either T or p", lambda: PROPANE.saturation()),
    ("either T or p", lambda: PROPANE.saturation(300.0, 1e5)),
    ("either rho or p", lambda: PROPANE.state(300.0)),
    ("either rho or p", lambda: PROPANE.state(300.0, 10.0, p=1e5)),
    ("goes with p", lambda: PROPANE.state(300.0, 10.0, phase="liquid")),
    ("phase must be one of", lambda: PROPANE.density(300.0, 1e5, phase="solid")),
    ("errors must be one of", lambda: PROPANE.pressure(300.0, 10.0, errors="ignore")),
    ("order", lambda: PROPANE.virial(300.0, order=1)),
    ("order", lambda: PROPANE.virial(300.0, order=5)),
    ("order must be a small whole", lambda: PROPANE.virial(300.0, order=2.5)),
    ("dT", lambda: PROPANE.derivative(300.0, 10.0, dT=-1)),
    ("dT", lambda: PROPANE.derivative(300.0, 10.0, dT=1, drho=3)),
    ("drho", lambda: PROPANE.derivative(300.0, 10.0, drho=10**30)),
    ("pure fluid", lambda: BINARY.saturation(200.0)),
    ("pure fluid", lambda: BINARY.spinodal(200.0)),
    ("molar_mass", lambda: ob.PCSAFT(CHAIN).state(300.0, 10.0).mass_density),
    ("thread count", lambda: ob.set_num_threads(0)),
    ("thread count", lambda: ob.set_num_threads(2.0)),
)
def test_bad_calls(cause, call):
    with pytest.raises(ob.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("kind", "good"), [(ob.PCSAFT, CHAIN), (ob.DipolarSquareWell, WELL)], ids=["chain", "well"]
)
def test_every_parameter_refuses_what_is_not_a_physical_number(kind, good):
    good = {**good, **BOND, "dipole": 1.0, "molar_mass": 0.03}
    model = kind(good)
    for key in good.keys() - {"name"}:
        for bad in math.nan, math.inf, -1.0, "3", [3.0, 3.0], 1j, True:
            with pytest.raises(ob.InputError, match=key):
                kind({**good, key: bad})
            with pytest.raises(ob.InputError, match=key):
                model.replace(**{key: bad})


@refusals(
    ("'sigma' of 'chain' must be from", lambda: ob.PCSAFT(CHAIN | {"sigma": 3.5e-10})),
    ("'epsilon_k' of 'chain' must be", lambda: ob.PCSAFT(CHAIN | {"epsilon_k": 0.0})),
    ("from 1.25 to 2, not 1.1", lambda: ob.DipolarSquareWell(WELL | {"well_range": 1.1})),
    ("from 1.25 to 2, not 2.1", lambda: ob.DipolarSquareWell(WELL | {"well_range": 2.1})),
    ("lacks 'segments'", lambda: ob.PCSAFT({"sigma": 3.0, "epsilon_k": 100.0})),
    ("whole number", lambda: ob.PCSAFT(CHAIN | BOND | {"donors": 1.5})),
    ("donors", lambda: ob.PCSAFT(CHAIN | BOND | {"donors": 0, "acceptors": 0})),
    ("volume|kappa_ab", lambda: ob.PCSAFT(CHAIN | BOND | {"kappa_ab": 0})),
    ("components, not 0", lambda: ob.PCSAFT([])),
    ("expected a fluid", lambda: ob.PCSAFT(None)),
    ("named by text", lambda: ob.PCSAFT(["water", 3])),
    ("must be text", lambda: ob.PCSAFT(CHAIN | {"name": 3})),
    ("base class", lambda: ob.Model("water")),
    ("symmetric", lambda: BINARY.replace(kij=[[0, 0.1], [0.2, 0]])),
    ("unlike pairs", lambda: BINARY.replace(kij=[[0.1, 0], [0, 0]])),
    ("2 by 2", lambda: BINARY.replace(kij=[0.1, 0.2])),
    ("finite", lambda: BINARY.replace(kij=math.nan)),
    ("'kij' of 'methane' with 'propane'", lambda: BINARY.replace(kij=1.5)),
    ("two values", lambda: BINARY.replace(kij={(0, 1): 0.1, (1, 0): 0.2})),
    ("pairs of components", lambda: BINARY.replace(kij={"methane": 0.1})),
    ("1 by 1", lambda: ob.PCSAFT("propane", kij=0.1)),
    ("needs 2 values", lambda: BINARY.replace(sigma=3.0)),
)
def test_bad_models(cause, call):
    with pytest.raises(ob.InputError, match=cause):
        call()


@refusals(
    ("did you mean 'water'", lambda: ob.PCSAFT("watr")),
    ("did you mean 'ammonia'", lambda: ob.fluid("amonia")),
    ("did you mean 'pc-saft'", lambda: ob.model("pc-soft", "water")),
    ("did you mean 'epsilon_k'", lambda: ob.PCSAFT(CHAIN | {"epsilon": 1.0})),
    ("did you mean 'sigma'", lambda: PROPANE.replace(sigm=3.0)),
    ("did you mean 'kij'", lambda: ob.PCSAFT(["water", "ethanol"], k_ij=0.1)),
    ("did you mean 'assoc'", lambda: ob.DipolarSquareWell("water", parameter_set="asoc")),
    ("did you mean 'methane'", lambda: BINARY.replace(kij={("methan", "propane"): 0.1})),
    ("no parameters for 'xenon'.*water", lambda: ob.DipolarSquareWell("xenon")),
    ("ambiguous", lambda: ob.PCSAFT("C2H6O")),
)
def test_unknown_names_get_the_near_matches(cause, call):
    with pytest.raises(ob.InputError, match=cause):
        call()


@pytest.mark.parametrize("spelling", ["WATER", " Water ", "h2o", "7732-18-5"])
def test_a_fluid_is_found_by_any_of_its_names(spelling):
    assert ob.PCSAFT(spelling) == ob.PCSAFT("water")


def test_a_model_cannot_be_changed():
    with pytest.raises(AttributeError, match="replace"):
        PROPANE.sigma = 3.0
    PROPANE.parameters["sigma"] = 3.0
    assert PROPANE.replace(sigma=3.0).parameters["sigma"] == 3.0
    assert PROPANE.parameters["sigma"] == 3.6184


def test_the_errors_have_one_base():
    for kind in ob.InputError, ob.NoSolutionError, ob.ConvergenceError:
        assert issubclass(kind, ob.OrthobarError)
    assert issubclass(ob.InputError, ValueError)

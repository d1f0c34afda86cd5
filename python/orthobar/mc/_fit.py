"""The exp-6 parameters of a fluid from three measurements, by simulation."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

import orthobar
from orthobar._arrays import Floats
from orthobar._errors import ConvergenceError, InputError, OrthobarError
from orthobar.mc import _sweep
from orthobar.mc._job import checked_seed, make_job
from orthobar.mc._potential_kinds import Exp6
from orthobar.mc._progress import Progress, reporting
from orthobar.mc._runs import GibbsRun, Run
from orthobar.mc._values import bounded, whole

_KEYS = ("epsilon_k", "r_min", "alpha")
_AGREEMENT = 3.0  # standard errors
_LONGEST_STEP = 0.15  # in the logarithm of a parameter


@dataclasses.dataclass(frozen=True, eq=False)
class Exp6Fit:
    """The result of `fit_exp6`.

    Attributes
    ----------
    potential : Exp6
        With the small correction that the last simulations called for.
    standard_errors : dict
        Of ``epsilon_k`` (K), ``r_min`` (Å) and ``alpha``. They are statistical, and leave out
        the effect of the size of the boxes.
    dense, coexistence : Run, GibbsRun
        The last simulations, which met the measurements within three errors.
    iterations : int
    """

    potential: Exp6
    standard_errors: dict[str, float]
    dense: Run
    coexistence: GibbsRun
    iterations: int


def fit_exp6(
    guess: Exp6,
    *,
    T: float,
    p_sat: float,
    rho_liquid: float,
    p_dense: float,
    rho_dense: float,
    T_dense: float | None = None,
    n: int = 500,
    equilibration: int = 1000,
    cycles: int = 5000,
    iterations: int = 6,
    seed: int | None = None,
    client: Any = None,
    progress: Progress = None,
) -> Exp6Fit:
    """Fit epsilon, r_min and alpha as de Souza and Deiters (1999) did for ammonia.

    Each iteration simulates the dense state and the coexistence. The analytic `orthobar.Exp6`,
    scaled to agree with those simulations, then proposes the next parameters. So the theory sets
    how fast the fit converges, and the simulations alone set where.

    Parameters
    ----------
    guess : Exp6
        One component, with parameters for which `T` is below the critical temperature.
    T, p_sat, rho_liquid : float
        A point of coexistence, in K, Pa and mol/m³.
    p_dense, rho_dense, T_dense : float
        A state of the compressed fluid, in Pa, mol/m³ and K; at `T` by default.
    iterations : int
        The most that are made before a `ConvergenceError`.
    n, equilibration, cycles, seed, client, progress
        For each simulation, as for `sweep`.

    Returns
    -------
    Exp6Fit
    """
    if not isinstance(guess, Exp6) or len(guess.components) != 1:
        raise InputError(f"the guess must be an mc.Exp6 of one component, not {guess!r:.60}")
    T = bounded(T, "T", 1e-6, 1e9, "K")
    dense_state = {
        "T": T if T_dense is None else bounded(T_dense, "T_dense", 1e-6, 1e9, "K"),
        "p": bounded(p_dense, "p_dense", 1e-12, 1e18, "Pa"),
    }
    measured = {"rho_dense": rho_dense, "rho_liquid": rho_liquid, "p_sat": p_sat}
    target = np.log([bounded(value, name, 1e-12, 1e18) for name, value in measured.items()])
    seeds = np.random.SeedSequence(checked_seed(seed))
    theory = _Theory(T, dense_state)
    record = {k: v for k, v in guess.parameters.items() if k not in ("source", "standing")}

    def potential_at(point: Floats) -> Exp6:
        return Exp6(record | dict(zip(_KEYS, np.exp(point).tolist(), strict=True)))

    point = theory.solve(np.log([record[key] for key in _KEYS]), target)
    errors = np.zeros(3)
    for iteration in range(1, whole(iterations, "iterations", 1, 100) + 1):
        predicted, rho_vapor = theory.at(point)
        length = {"n": n, "equilibration": equilibration, "cycles": cycles}
        starts: dict[str, dict[str, Any]] = {
            "npt": {**dense_state, "rho": rho_dense},
            "gibbs": {"T": T, "rho": (rho_liquid, rho_vapor)},
        }
        jobs = [
            make_job(name, potential_at(point), length | start | {"seed": _next_seed(seeds)})
            for name, start in starts.items()
        ]
        with reporting(progress, f"iteration {iteration}") as report:
            dense, coexistence = _sweep.execute_all(jobs, None, client, report)

        simulated = [each.log() for each in (dense.rho, coexistence.rho_liquid, coexistence.p)]
        misses = np.array([each.mean for each in simulated]) - target
        # The parameters of these runs carry the noise of the runs before.
        earlier, errors = errors, np.array([each.error for each in simulated])
        if not np.isfinite([misses, errors]).all():
            raise ConvergenceError(f"the simulation found no coexistence: {coexistence}")
        point = theory.solve(point, predicted - misses)
        if np.all(np.abs(misses) <= _AGREEMENT * np.hypot(errors, earlier)):
            for run in dense, coexistence:
                run._announce("in the last iteration of the fit, ")
            spread = np.linalg.norm(np.linalg.inv(theory.slopes(point)) * errors, axis=1)
            by_name = dict(zip(_KEYS, (np.exp(point) * spread).tolist(), strict=True))
            return Exp6Fit(potential_at(point), by_name, dense, coexistence, iteration)
    raise ConvergenceError(
        f"after {iterations} iterations the simulations miss "
        + ", ".join(f"{k} by {100 * miss:.2g} %" for k, miss in zip(measured, misses, strict=True))
        + f"; the next parameters would be {potential_at(point)}"
    )


def _next_seed(seeds: np.random.SeedSequence) -> int:
    return int(seeds.spawn(1)[0].generate_state(1, np.uint64)[0])


class _Theory(NamedTuple):
    """The logarithms of the three measurements as a function of those of the parameters."""

    T: float
    dense_state: dict[str, float]

    def at(self, point: Floats) -> tuple[Floats, float]:
        """Those, and the density of the vapour."""
        parameters = dict(zip(_KEYS, np.exp(point).tolist(), strict=True))
        try:
            model = orthobar.Exp6(parameters)
            saturation = model.saturation(T=self.T)
            rho_dense = model.density(self.dense_state["T"], self.dense_state["p"])
        except OrthobarError as error:
            raise ConvergenceError(f"the fit cannot go on from {parameters}: {error}") from None
        return np.log([rho_dense, saturation.rho_liquid, saturation.p]), saturation.rho_vapor

    def slopes(self, point: Floats) -> Floats:
        """Secants over 0.1 %, which only steer the search and scale the errors."""
        columns = [self.at(point + step)[0] - self.at(point - step)[0] for step in 5e-4 * np.eye(3)]
        return np.array(columns).T / 1e-3

    def solve(self, point: Floats, target: Floats) -> Floats:
        for _ in range(50):
            step = np.linalg.solve(self.slopes(point), target - self.at(point)[0])
            longest = np.abs(step).max()
            point = point + step * _LONGEST_STEP / max(longest, _LONGEST_STEP)
            if longest < 1e-7:
                return point
        raise ConvergenceError("no exp-6 parameters give these three measurements")

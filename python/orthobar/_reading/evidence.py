"""What the numbers of a table say of its kind, where its headings do not."""

import re

import numpy as np

from orthobar._arrays import Floats
from orthobar._library import fluids as _fluids
from orthobar._reading.table import Table

#: Ranges, as shares of the largest value, in which T, p and x count as held, and as varied.
_HELD = (1e-3, 2e-2, 1e-2)
_VARIED = (5e-3, 0.1, 0.1)
#: How far measurements may scatter about a vapour-pressure curve, in ln p.
_SCATTER = 0.15
#: In Pa. Only metals and salts have a higher critical pressure.
_HIGHEST_PRESSURE = 25e6
#: d ln p/d ln T at saturation is above this: its least value is helium's, 3.9.
_LEAST_SLOPE = 3.0
#: The headings of uncertainties, of computed values and of labels.
_ANNOTATION = re.compile(
    r"^(u|U|u_?[cr]|U_?[cr]|s|sd|σ|sigma|d|δ|Δ|delta)[\s_]?[(\[]?[TtPpxyw](?![a-z])|±|\+/?-|^#|^%"
    r"|^(γ|gamma)|(?i:(?<![a-z])(unc\w*|err(ors?)?|std\w*|dev(iations?)?|calc\w*|model|fit(ted)?"
    r"|refs?|references?|source|authors?|year|doi|notes?|comments?|no|nr|number|id|index|run|point"
    r"|set|series|unnamed)(?![a-z]))|^[nNi]$"
)


def other_measurements(table: Table) -> list[str]:
    """The headings, not understood, of numbers that may have been measured at the T and p."""
    return [text for text in table.unknown_numeric if not _ANNOTATION.search(text)]


def _spreads(T: Floats, p: Floats, x: Floats | None) -> list[float]:
    state = [T[:, None], p[:, None], *([] if x is None else [x])]
    known = ~np.isnan(np.hstack(state)).any(axis=1)
    if not known.any():
        return [0.0] * len(state)
    tiny = np.finfo(float).tiny
    return [
        np.max(np.ptp(each[known], axis=0) / (each[known].max(axis=0) + tiny)) for each in state
    ]


def is_one_state(T: Floats, p: Floats) -> bool:
    """Whether all rows repeat one T and p."""
    return all(spread < held for spread, held in zip(_spreads(T, p, None), _HELD, strict=False))


def varies_alone(T: Floats, p: Floats, x: Floats | None = None) -> bool:
    """Whether one of T, p and x is varied and the others held, which coexistence does not allow."""
    spreads = _spreads(T, p, x)
    free = [k for k, spread in enumerate(spreads) if spread >= _HELD[k]]
    return len(free) == 1 and spreads[free[0]] > _VARIED[free[0]]


def could_be_saturated(T: Floats, p: Floats, fluid: str) -> bool:
    """Whether no state is supercritical or plainly compressed, as far as the fluid is known."""
    if not _fluids.canonical_name(fluid):
        return not (p > _HIGHEST_PRESSURE).any()
    real = _fluids.fluid(fluid)
    # Wilson's estimate of ln(p/pc), whose error grows with its size. Models overshoot Tc by some %.
    estimate = 5.373 * (1 + real.acentric_factor) * (1 - real.Tc / T)
    too_high = np.log(p / real.pc) > estimate + 0.4 + 0.1 * abs(estimate)
    return not (too_high | ((1.1 * real.Tc < T) & ~np.isnan(p))).any()


def is_vapor_pressure_curve(T: Floats, p: Floats) -> bool:
    """Whether p is a function of T with the slope that vapour pressures have, all the way."""
    known = np.flatnonzero(~np.isnan(T + p))
    if is_one_state(T, p):
        return False
    order = known[np.lexsort((p[known], T[known]))]
    run, rise = np.diff(np.log(T[order])), np.diff(np.log(p[order]))
    # The slope is Δh/(RT ΔZ): about 7 at the critical point, 11 at 1 atm (Trouton), and growing as
    # p falls. This is roughly twice that.
    lower = np.minimum(p[order][:-1], p[order][1:])
    steepest = 12 + 2 * np.log(np.maximum(_HIGHEST_PRESSURE / lower, 1))
    for excess in (_LEAST_SLOPE * run - rise, rise - steepest * run):
        total = np.concatenate([[0], np.cumsum(excess)])
        if total[-1] > 0 or (total - np.minimum.accumulate(total)).max() > _SCATTER:
            return False
    return True

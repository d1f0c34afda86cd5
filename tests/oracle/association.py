"""Wertheim's first-order theory, with bonds between donors and acceptors."""

from functools import cache

import numpy as np
from mpmath import mp

from .common import column


def association(components, n, x, strength):
    """A_assoc/NkT at number density n; `strength(i, j)` is Delta between components i and j."""
    sites = [
        (i, kind, x[i] * c[kind])
        for i, c in enumerate(components)
        for kind in ("donors", "acceptors")
        if c.get(kind)
    ]
    if not sites:
        return mp.zero
    strength = cache(strength)
    coupling = [
        [n * w * strength(i, j) if kind != other else 0 for j, other, w in sites]
        for i, kind, _ in sites
    ]
    X = _unbonded_fractions(coupling)
    s = [mp.fdot(row, X) for row in coupling]
    # ln X - X/2 + 1/2 with X = 1/(1 + s), which keeps its digits in the dilute gas.
    return sum(w * (s[k] * X[k] / 2 - mp.log1p(s[k])) for k, (_, _, w) in enumerate(sites))


def _unbonded_fractions(coupling):
    """Solve 1/X = 1 + coupling X by the Newton iteration of Michelsen (2006)."""
    X = [2 / (1 + mp.sqrt(1 + 4 * mp.fsum(row))) for row in coupling]
    indices = range(len(X))
    for _ in range(100):
        s = [mp.fdot(row, X) for row in coupling]
        residual = [1 / X[k] - 1 - s[k] for k in indices]
        if all(abs(X[k] * residual[k]) < 16 * mp.eps for k in indices):
            return X
        # Only the residual decides the answer, so the step may be found in doubles.
        jacobian = np.array(coupling, float) + np.diag([float((1 + s[k]) / X[k]) for k in indices])
        size = max(map(abs, residual))
        step = np.linalg.solve(jacobian, [float(each / size) for each in residual]).tolist()
        X = [max(X[k] + size * step[k], X[k] / 5) for k in indices]
    raise ArithmeticError("the unbonded fractions did not converge")


def wolbach_sandler(components, T, i, j):
    """Delta_ij/g_ij for sites with a dimensionless kappa_ab, combined after Wolbach and Sandler."""
    sigma = column(components, "sigma")
    kappa = column(components, "kappa_ab", 0)
    energy = column(components, "epsilon_k_ab", 0)
    volume = (sigma[i] * sigma[j]) ** 1.5 * mp.sqrt(kappa[i] * kappa[j])
    return volume * mp.expm1((energy[i] + energy[j]) / (2 * T))


def square_well_bond(components, T, i, j):
    """Delta_ij/g_ij for sites with a volume_ab. The combining rules are this project's."""
    volume = column(components, "volume_ab", 0)
    energy = column(components, "epsilon_k_ab", 0)
    mean_volume = ((mp.cbrt(volume[i]) + mp.cbrt(volume[j])) / 2) ** 3
    return mean_volume * mp.expm1(mp.sqrt(energy[i] * energy[j]) / T)

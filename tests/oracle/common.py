"""Constants, argument handling and a little numerical analysis."""

from functools import cache, wraps
from itertools import product

from mpmath import mp, mpf

with mp.workdps(120):
    AVOGADRO = mpf("6.02214076e23")
    BOLTZMANN = mpf("1.380649e-23")
    R = AVOGADRO * BOLTZMANN
    PER_CUBIC_ANGSTROM = AVOGADRO / 10**30  # the number density of 1 mol/m3
    DEBYE_SQUARED = mpf("1e-19") / BOLTZMANN  # (1 debye)^2/(4 pi eps0 k), in K angstrom^3


def oracle(model):
    """Hand a model nothing but mpf, so that no step rounds to a double, and never rho = 0."""

    @wraps(model)
    def evaluate(components, kij, options, T, rho, x):
        if rho == 0:
            return mpf(0)
        components = [
            {key: mpf(value) for key, value in c.items() if not isinstance(value, str | None)}
            for c in components
        ]
        kij = [[mpf(k) for k in row] for row in kij]
        # Guard bits, and more in the dilute gas, where a term such as ln g takes a number near 1.
        with mp.extraprec(30 + max(0, -mp.mag(rho))):
            value = model(components, kij, options, mpf(T), mpf(rho), [mpf(xi) for xi in x])
        return +value

    return evaluate


def column(components, key, default=None):
    """One parameter of every component. It is required unless it has a default."""
    return [c[key] if default is None else c.get(key, mpf(default)) for c in components]


def pairs(x):
    """All ordered pairs of component indices."""
    return product(range(len(x)), repeat=2)


def polynomial(coefficients, x):
    """c0 + c1 x + c2 x^2 + ..."""
    total = mpf(0)
    for c in reversed(coefficients):
        total = total * x + c
    return total


@cache
def _gauss_legendre():
    with mp.workdps(120):
        return list(zip(*mp.gauss_quadrature(24, "legendre01"), strict=True))


def integrate(f, lower, upper):
    """The 24-node Gauss-Legendre rule. Unlike an adaptive rule, it is smooth in any parameter."""
    width = upper - lower
    return width * sum(weight * f(lower + width * node) for node, weight in _gauss_legendre())

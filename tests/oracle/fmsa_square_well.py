"""A pure square-well fluid in the first-order mean spherical approximation (Tang and Lu 1993).

The Laplace transforms are inverted shell by shell, as sums over the residues at the roots of D(s).
"""

from mpmath import mp

from .association import association, square_well_bond
from .common import PER_CUBIC_ANGSTROM, integrate, oracle, polynomial
from .hard_spheres import carnahan_starling, carnahan_starling_contact


def _roots(eta):
    """The roots of D(s), by Cardano's formula: the real one and then a conjugate pair."""
    e = 3 + 3 * eta - eta**2
    excess = 2 * eta**4 / e**2
    R = mp.sqrt(1 + excess)
    scale = mp.sign(eta) * mp.cbrt(2 * abs(eta) * e)
    u, v = scale * mp.cbrt(R + 1), scale * mp.cbrt(excess / (R + 1))
    turn = mp.mpc(-1, mp.sqrt(3)) / 2
    return [(u * o - v / o - 2 * eta) / (1 - eta) for o in (1, turn, turn.conjugate())]


def _residue(factors, pole, others, order):
    """The polynomial in y that multiplies exp(pole y) in the inverse transform."""
    c = [mp.one] + [mp.zero] * (order - 1)  # a Taylor series in s - pole
    for a, b in factors:
        c = [(a * pole + b) * c[j] + (a * c[j - 1] if j else 0) for j in range(order)]
    for other in others * order:
        for j in range(order):
            c[j] = (c[j] - (c[j - 1] if j else 0)) / (pole - other)
    return [c[order - 1 - j] / mp.factorial(j) for j in range(order)]


def _inverse(factors, roots, order):
    """The inverse transform of prod(a s + b)/D(s)^order, with (a, b) running over `factors`."""
    real, upper, lower = roots
    p = _residue(factors, real, [upper, lower], order)
    q = _residue(factors, upper, [real, lower], order)

    def function(y):
        if y < 0:
            return 0
        return (polynomial(p, y) * mp.exp(real * y) + 2 * polynomial(q, y) * mp.exp(upper * y)).real

    return function


def integrals(eta, lam):
    """I1, I2 and the contact value of g1, for 1 < lambda <= 3. The quadrature is good to 1e-25."""
    # The roots merge as eta^(1/3), and their residues then cancel.
    with mp.extraprec(20 - mp.mag(eta) // 3):
        t = eta / (1 - eta)
        roots = _roots(eta)
        s = (1, 0)
        ell = ((1 + t) * (1 + 1.5 * t), (1 + t) * (1 + 3 * t))
        well = [(lam, -1), s, s, s, s]
        g_first, g_second = _inverse([s, ell], roots, 1), _inverse([s, ell, ell], roots, 2)
        f_first, f_second = _inverse(well, roots, 2), _inverse([*well, ell], roots, 3)

        def r_g0(y):  # at r = 1 + y
            return g_first(y) - 12 * eta * g_second(y - 1)

        def f(y):  # at r = lambda - y
            return f_first(y) - 24 * eta * f_second(y - 1)

        shells = [(0, lam - 1)] if lam <= 2 else [(0, 1), (1, lam - 1)]
        I1 = sum(integrate(lambda y: (1 + y) * r_g0(y), *shell) for shell in shells)
        I2 = sum(integrate(lambda y: f(y) ** 2, *shell) for shell in shells)
        return I1, I2, f(lam - 1)


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    (fluid,) = components
    n = rho * PER_CUBIC_ANGSTROM
    eta = mp.pi / 6 * n * fluid["sigma"] ** 3
    b = fluid["epsilon_k"] / T
    I1, I2, g1 = integrals(eta, fluid["well_range"])

    g0 = carnahan_starling_contact(eta)
    contact = {"exp": g0 * mp.exp(b * g1), "linear": g0 + b * g1, "hs": g0}
    delta = contact[options.get("contact", "exp")] * square_well_bond(components, T, 0, 0)
    return (
        carnahan_starling(eta)
        - 12 * eta * b * I1
        - 6 * eta * b**2 * I2
        + association(components, n, x, lambda i, j: delta)
    )

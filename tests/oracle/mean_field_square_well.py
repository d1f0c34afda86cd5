"""A pure square-well fluid in the mean field, with association."""

from mpmath import mp

from .association import association, square_well_bond
from .common import PER_CUBIC_ANGSTROM, oracle
from .hard_spheres import carnahan_starling, carnahan_starling_contact


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    (fluid,) = components
    n = rho * PER_CUBIC_ANGSTROM
    eta = mp.pi / 6 * n * fluid["sigma"] ** 3
    delta = carnahan_starling_contact(eta) * square_well_bond(components, T, 0, 0)
    return (
        carnahan_starling(eta)
        - 4 * eta * (fluid["well_range"] ** 3 - 1) * fluid["epsilon_k"] / T
        + association(components, n, x, lambda i, j: delta)
    )

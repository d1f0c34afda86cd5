"""Bryan and Prausnitz (1987). d1, a(T) and the mixing rule are this project's reconstruction."""

from mpmath import mp

from .common import DEBYE_SQUARED, PER_CUBIC_ANGSTROM, R, column, oracle, pairs, polynomial
from .hard_spheres import carnahan_starling

# d1, d2 and d3, as polynomials in the reduced dipole.
DDCS = (
    (0, -0.58289, 2.93359, -4.50362, 0.82530),
    (0, 2.79108, -12.6917, 15.8026, -2.77528),
    (0, 2.98994, -13.1452, 14.5664, -2.50544),
)


def ddcs(eta, m):
    d1, d2, d3 = (polynomial(row, m) for row in DDCS)
    numerator = d1 * eta * (2 - eta) + d2 * eta**2 + d3 * eta * (2 - 3 * eta)
    return numerator / (2 * (1 - eta) ** 2) + d3 * mp.log1p(-eta)


def srh(eta, m):
    """The Pade form of Rushbrooke, Stell and Hoye (1973)."""
    I2 = polynomial((1, -0.6910, -1.1690, 0.7510), eta) / (1 - eta) ** 2
    I3 = polynomial((1, 1.1913, -0.4252), eta) / polynomial((1, -1.1279, 0.7317), eta)
    return -4 * m**4 * eta * I2 / 3 / (1 + 5 * m**2 * eta * I3 / (6 * I2))


def _attraction(fluid, T):
    s = mp.sqrt(T / fluid["Tc"])
    ratio = (1 + fluid.get("kappa", 0.1) * (1 - s)) ** 2
    if "alpha" in fluid:
        w = (1 + mp.tanh(25 * (0.9 - T / fluid["Tc"]))) / 2
        ratio = (1 - w) * ratio + w * (fluid["alpha"] + fluid["beta"] * s) ** 2
    return fluid["a_critical"] * ratio


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    a_dipole = {"ddcs": ddcs, "srh": srh}[options.get("reference", "ddcs")]
    covolume, mu = column(components, "covolume"), column(components, "dipole", 0)
    a = [_attraction(fluid, T) for fluid in components]
    b = mp.fdot(x, covolume)
    eta = b * rho / 4

    total = carnahan_starling(eta)
    for i, j in pairs(x):
        b_ij = (covolume[i] + covolume[j]) / 2
        sigma_cubed = b_ij / (2 * mp.pi / 3 * PER_CUBIC_ANGSTROM)
        m = mp.sqrt(DEBYE_SQUARED * mu[i] * mu[j] / (sigma_cubed * T))
        K = 5 * (1 - kij[i][j]) * mp.sqrt(a[i] * a[j]) / (b * R * T)
        total += x[i] * x[j] * (b_ij / b * a_dipole(eta, m) - K * mp.log1p(4 * eta / 5))
    return total

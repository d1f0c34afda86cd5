"""Hard spheres and their mixtures."""

from mpmath import mp


def carnahan_starling(eta):
    """Carnahan and Starling (1969): A_res/NkT."""
    return eta * (4 - 3 * eta) / (1 - eta) ** 2


def carnahan_starling_contact(eta):
    return (1 - eta / 2) / (1 - eta) ** 3


def inverse_compressibility(eta):
    """d(rho Z)/d(rho) of Carnahan and Starling."""
    return (1 + 4 * eta + 4 * eta**2 - 4 * eta**3 + eta**4) / (1 - eta) ** 4


def moments(densities, diameters):
    """zeta_0 to zeta_3, from the number density of each kind of sphere."""
    return [mp.pi / 6 * mp.fdot(densities, [d**k for d in diameters]) for k in range(4)]


def boublik_mansoori(zeta):
    """Boublik (1970) and Mansoori et al. (1971): A_res/NkT per sphere of a mixture."""
    z0, z1, z2, z3 = zeta
    return (
        (z2**3 / z3**2 - z0) * mp.log1p(-z3) + 3 * z1 * z2 / (1 - z3) + z2**3 / (z3 * (1 - z3) ** 2)
    ) / z0


def boublik_mansoori_contact(zeta, d_i, d_j):
    y = zeta[2] * d_i * d_j / (d_i + d_j)
    void = 1 - zeta[3]
    return 1 / void + 3 * y / void**2 + 2 * y**2 / void**3

"""PC-SAFT: Gross and Sadowski (2001, 2002), with the dipoles of Gross and Vrabec (2006)."""

from itertools import product

from mpmath import mp

from .association import association, wolbach_sandler
from .common import DEBYE_SQUARED, PER_CUBIC_ANGSTROM, column, oracle, pairs, polynomial
from .hard_spheres import boublik_mansoori, boublik_mansoori_contact, moments

# Gross and Sadowski (2001): one row per power of eta.
I1 = (
    (0.9105631445, -0.3084016918, -0.0906148351),
    (0.6361281449, 0.1860531159, 0.4527842806),
    (2.6861347891, -2.5030047259, 0.5962700728),
    (-26.547362491, 21.419793629, -1.7241829131),
    (97.759208784, -65.255885330, -4.1302112531),
    (-159.59154087, 83.318680481, 13.776631870),
    (91.297774084, -33.746922930, -8.6728470368),
)
I2 = (
    (0.7240946941, -0.5755498075, 0.0976883116),
    (2.2382791861, 0.6995095521, -0.2557574982),
    (-4.0025849485, 3.8925673390, -9.1558561530),
    (-21.003576815, -17.215471648, 20.642075974),
    (26.855641363, 192.67226447, -38.804430052),
    (206.55133841, -161.82646165, 93.626774077),
    (-355.60235612, -165.20769346, -29.666905585),
)

# Gross and Vrabec (2006), likewise.
J2_A = (
    (0.30435038064, 0.95346405973, -1.16100802773),
    (-0.13585877707, -1.83963831920, 4.52586067320),
    (1.44933285154, 2.01311801180, 0.97512223853),
    (0.35569769252, -7.37249576667, -12.2810377713),
    (-2.06533084541, 8.23741345333, 5.93975747420),
)
J2_B = (
    (0.21879385627, -0.58731641193, 3.48695755800),
    (-1.18964307357, 1.24891317047, -14.9159739347),
    (1.16268885692, -0.50852797392, 15.3720218600),
)
J3 = (
    (-0.06467735252, -0.95208758351, -0.62609792333),
    (0.19758818347, 2.99242575222, 1.29246858189),
    (-0.80875619458, -2.38026356489, 1.65427830900),
    (0.69028490492, -0.27012609786, -3.43967436378),
)


def _series(table, m, eta):
    weights = (1, (m - 1) / m, (m - 1) * (m - 2) / m**2)
    return polynomial([mp.fdot(row, weights) for row in table], eta)


def _dispersion(components, kij, T, n, x, eta):
    m, sigma, epsilon = (column(components, key) for key in ("segments", "sigma", "epsilon_k"))
    S1 = S2 = 0
    for i, j in pairs(x):
        weight = x[i] * x[j] * m[i] * m[j] * ((sigma[i] + sigma[j]) / 2) ** 3
        beta = (1 - kij[i][j]) * mp.sqrt(epsilon[i] * epsilon[j]) / T
        S1 += weight * beta
        S2 += weight * beta**2
    m_bar = mp.fdot(x, m)
    C1 = 1 / (
        1
        + m_bar * (8 * eta - 2 * eta**2) / (1 - eta) ** 4
        + (1 - m_bar) * polynomial((0, 20, -27, 12, -2), eta) / ((1 - eta) * (2 - eta)) ** 2
    )
    first = 2 * _series(I1, m_bar, eta) * S1
    second = m_bar * C1 * _series(I2, m_bar, eta) * S2
    return -mp.pi * n * (first + second)


def _dipoles(components, T, n, x, eta):
    m, d, epsilon = (column(components, key) for key in ("segments", "sigma", "epsilon_k"))
    mu = column(components, "dipole", 0)
    t = {i: x[i] * DEBYE_SQUARED * mu[i] ** 2 / (m[i] * T) for i in range(len(x)) if x[i] * mu[i]}
    if not t:
        return 0
    m = [min(mi, mp.mpf(2)) for mi in m]  # each one is limited, not their mean
    sigma = {(i, j): (d[i] + d[j]) / 2 for i, j in pairs(x)}
    A2 = A3 = 0
    for i, j in product(t, repeat=2):
        m_ij = mp.sqrt(m[i] * m[j])
        beta = mp.sqrt(epsilon[i] * epsilon[j]) / T  # without k_ij
        integral = _series(J2_A, m_ij, eta) + beta * _series(J2_B, m_ij, eta)
        A2 -= mp.pi * n * t[i] * t[j] * integral / sigma[i, j] ** 3
    for i, j, k in product(t, repeat=3):
        integral = _series(J3, mp.cbrt(m[i] * m[j] * m[k]), eta)
        sides = sigma[i, j] * sigma[i, k] * sigma[j, k]
        A3 -= 4 * mp.pi**2 / 3 * n**2 * t[i] * t[j] * t[k] * integral / sides
    return A2 / (1 - A3 / A2)


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    m = column(components, "segments")
    d = [c["sigma"] * (1 - 0.12 * mp.exp(-3 * c["epsilon_k"] / T)) for c in components]
    n = rho * PER_CUBIC_ANGSTROM
    zeta = moments([n * xi * mi for xi, mi in zip(x, m, strict=True)], d)

    def contact(i, j):
        return boublik_mansoori_contact(zeta, d[i], d[j])

    def strength(i, j):
        return contact(i, j) * wolbach_sandler(components, T, i, j)

    return (
        mp.fdot(x, m) * boublik_mansoori(zeta)
        - sum(x[i] * (m[i] - 1) * mp.log(contact(i, i)) for i in range(len(x)))
        + _dispersion(components, kij, T, n, x, zeta[3])
        + _dipoles(components, T, n, x, zeta[3])
        + association(components, n, x, strength)
    )

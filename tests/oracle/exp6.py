"""The exp-6 fluid: the variational theory of Ross (1979), with the one-fluid rule of Ree (1983)."""

from mpmath import mp

from .common import PER_CUBIC_ANGSTROM, column, oracle, pairs, polynomial
from .hard_spheres import carnahan_starling

# The integral of g(x)/x^4 for Percus-Yevick hard spheres, as a polynomial in eta.
J = (
    0.333333331,
    0.429907580,
    0.184397552,
    0.090191462,
    0.019991767,
    0.029652834,
    -0.048363820,
    0.059639039,
    -0.042547670,
)


def _transform_slope(s, eta):
    """dG/ds, where G is the Laplace transform of x g(x) (Wertheim 1963)."""
    dL = 1 + eta / 2
    L = dL * s + 1 + 2 * eta
    cubic = (-12 * eta * (1 + 2 * eta), 18 * eta**2, 6 * eta * (1 - eta), (1 - eta) ** 2)
    S = polynomial(cubic, s)
    dS = polynomial((cubic[1], 2 * cubic[2], 3 * cubic[3]), s)
    growth = mp.exp(s)
    denominator = 12 * eta * L + S * growth
    return (L + s * dL - s * L * (12 * eta * dL + (S + dS) * growth) / denominator) / denominator


def _local_minimum(F, lower, upper):
    """The first minimum of F below `upper`. There is no global one: F is unbounded as d -> 0."""
    d, lowest = upper, F(upper)
    while d > lower and (value := F(d - 0.02)) < lowest:
        d, lowest = d - 0.02, value
    # Newton's method. F is stationary, so half the digits of d give all those of F.
    h = mp.root(mp.eps, 3)
    for _ in range(50):
        left, middle, right = F(d - h), F(d), F(d + h)
        curvature = left - 2 * middle + right
        step = h * (right - left) / (2 * curvature)
        d -= step
        if abs(step) < h:
            if curvature > 0 and lower < d < upper:
                return F(d)
            break
    raise ArithmeticError("the variational diameter has no minimum within its bounds")


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    depth, r_min, steepness = (column(components, key) for key in ("epsilon_k", "r_min", "alpha"))
    volume = energy = alpha = 0
    for i, k in pairs(x):
        weight = x[i] * x[k] * ((r_min[i] + r_min[k]) / 2) ** 3
        epsilon_ik = (1 - kij[i][k]) * mp.sqrt(depth[i] * depth[k])
        volume += weight
        energy += weight * epsilon_ik
        alpha += weight * epsilon_ik * (steepness[i] + steepness[k]) / 2
    alpha /= energy
    T_star = T * volume / energy
    packing = mp.pi / 6 * rho * PER_CUBIC_ANGSTROM * volume  # eta at d = 1
    amplitude = 6 * mp.exp(alpha)

    def F(d):
        """The bound on A_res/NkT, over `packing`: its minimum then survives as rho passes zero."""
        eta = packing * d**3
        reference = carnahan_starling(eta) - (eta / 2 + eta**2 + eta**4 / 2)
        tail = -amplitude * _transform_slope(alpha * d, eta) - alpha * polynomial(J, eta) / d**6
        return (reference + 12 * eta * tail / (T_star * (alpha - 6))) / packing

    core = -7 / alpha * mp.lambertw(-alpha / 7 * mp.exp(-alpha / 7)).real  # the maximum of u(r)
    upper = mp.cbrt(0.6 / packing) if packing > 0.6 else mp.one
    return packing * _local_minimum(F, max(0.4, 1.3 * core), upper)

"""g(r) and S(k) of hard spheres in vectorised NumPy, from the formulas of docs/structure.md."""

from math import factorial

import numpy as np
from numpy.polynomial import polynomial

from orthobar._arrays import Floats

_MOST_SHELLS = 8


class NumpySpheres:
    def __init__(self, eta: float) -> None:
        u, W = 1 - eta, 1 + 4 * eta + 4 * eta**2 - 4 * eta**3 + eta**4
        contact = (1 - eta / 2) / u**3
        X = (4 - eta) * (1 + 3 * eta - eta**3) / (3 * W)
        w = u**4 * (4 - eta) / (6 * W * (1 + np.sqrt(1 + X)))
        l0 = (1 + 2 * eta) / (u**2 + 6 * eta * w * (2 * u * contact - 1))
        self.eta, self.alpha = eta, w * l0
        l1 = (1 + eta / 2 + self.alpha * (1 + 2 * eta - 6 * eta * u * contact)) / u**2
        self.N = (l0, l1, self.alpha * contact)

    def structure_factor(self, k: Floats) -> Floats:
        (l0, l1, l2), t = self.N, 1j * k
        E, inverse = [np.exp(-t)], 1 / t
        for n in range(5):
            E.append((1 / factorial(n) - E[n]) * inverse)
        small = np.flatnonzero(k < 2)
        E[5][small] = polynomial.polyval(-t[small], [1 / factorial(j + 5) for j in range(25)])
        for n in range(4, -1, -1):
            E[n][small] = 1 / factorial(n) - t[small] * E[n + 1][small]
        first, second, third = (l0 * E[n] - l1 * E[n - 1] + l2 * E[n - 2] for n in (2, 3, 5))
        H = (first + 12 * self.eta * third) / (1 + self.alpha * t - 12 * self.eta * second)
        return np.asarray(1 - 24 * self.eta * H.imag / k)

    def rdf(self, r: Floats) -> Floats:
        """For 1 <= r < 9. One of each pair of complex roots is enough."""
        (l0, l1, l2), f = self.N, -12 * self.eta
        Q = [f * l0, f * (l1 - l0), f * (l0 / 2 - l1 + l2), 1, self.alpha]
        roots = [t if t.imag else t.real for t in polynomial.polyroots(Q) if t.imag >= 0]
        series = [self._residue_series(Q, root) for root in roots]
        r_g = np.zeros_like(r)
        for n in range(1, _MOST_SHELLS + 1):
            beyond = r >= n
            x = r[beyond] - n
            total = np.zeros_like(x)
            for root, powers in zip(roots, series, strict=True):
                c = [powers[n][n - 1 - j] / factorial(j) for j in range(n)]
                term = np.exp(root * x) * polynomial.polyval(x, c)
                total += 2 * term.real if root.imag else term
            r_g[beyond] += f ** (n - 1) * total
        return r_g / r

    def _residue_series(self, Q: list[float], root: complex) -> list[Floats]:
        """(root + h) [h N/Q]^n in powers of h, for each n."""

        def shifted(c: object) -> Floats:
            derivatives = (polynomial.polyder(c, j) / factorial(j) for j in range(_MOST_SHELLS + 1))
            return np.array([polynomial.polyval(root, each) for each in derivatives])

        above, below = shifted(self.N), shifted(Q)[1:]
        ratio = np.zeros_like(below)
        for j in range(_MOST_SHELLS):
            ratio[j] = (above[j] - ratio[:j] @ below[j:0:-1]) / below[0]
        powers = [np.array([root, 1])]
        for _ in range(_MOST_SHELLS):
            powers.append(np.convolve(powers[-1], ratio)[:_MOST_SHELLS])
        return powers

"""A multiparameter equation, term by term (Span 2000). The component is its `equation`."""

from mpmath import mp, mpf


def residual_helmholtz(components, kij, options, T, rho, x):
    (equation,) = components
    tau, delta = equation["T_reducing"] / mpf(T), mpf(rho) / equation["rho_reducing"]

    def decay(g, variable, power):
        return g * variable**power if power else 0

    def power(k):
        return -decay(1, delta, k)

    def exponential(g, k, g_tau, m):
        return -decay(g, delta, k) - decay(g_tau, tau, m)

    def gaussian(eta, epsilon, beta, gamma):
        return -eta * (delta - epsilon) ** 2 - beta * (tau - gamma) ** 2

    def gao(eta, epsilon, beta, gamma, b):
        return -eta * (delta - epsilon) ** 2 + 1 / (beta * (tau - gamma) ** 2 + b)

    total = mp.fsum(
        n * delta ** int(d) * tau**t * mp.exp(exponent(*rest))
        for exponent in (power, exponential, gaussian, gao)
        for n, d, t, *rest in equation.get(exponent.__name__, ())
    )
    for n, a, b, beta, A, B, C, D in equation.get("non_analytic", ()):
        w = abs(delta - 1)
        distance = (1 - tau + A * w ** (1 / mpf(beta))) ** 2 + B * w ** (2 * a)
        total += n * delta * distance**b * mp.exp(-C * w**2 - D * (tau - 1) ** 2)
    return total

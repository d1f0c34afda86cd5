"""Root finding for setting up parameters, where importing SciPy would take far longer."""

from collections.abc import Callable

from orthobar._arrays import Values, unwrapped


def bisect(is_above: Callable[[Values], Values], low: float, high: float) -> Values:
    """Where a test turns true between two bounds, to rounding; else the nearer bound.

    If the test gives an array, so many roots are found at once.
    """
    root: Values = (low + high) / 2
    for halving in range(2, 54):
        root = root + (high - low) / 2**halving * (1 - 2 * is_above(root))
    return unwrapped(root)

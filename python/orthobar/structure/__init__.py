"""The structure of simple fluids: g(r), c(r), S(k) and the Laplace transform of r g(r).

Lengths are in units of the hard-core diameter σ, and wavenumbers in 1/σ. Every function takes a
number or an array of any shape, and returns the same.
"""

from orthobar import _namespace
from orthobar.structure._correlations import HardSpheres, SquareWellFMSA, YukawaFMSA

__all__ = ["HardSpheres", "SquareWellFMSA", "YukawaFMSA"]

_namespace.publish(globals(), __all__)

"""Theories whose parameters are those of a molecule, with their sets in ``data``."""

from orthobar._model import Model


class DipolarSquareWell(Model):
    """The dipolar square well of Benavides and Guevara (2003), with optional association.

    A component has ``sigma`` (Å), ``epsilon_k`` (K), ``well_range`` (1.25 to 2) and ``dipole``
    (debye), and may have ``donors``, ``acceptors``, ``epsilon_k_ab`` (K) and ``kappa_ab``.
    ``epsilon_k_ab_ij`` and ``kappa_ab_ij`` set unlike bonds. See `Model` for the arguments.
    """

    __slots__ = ()
    name = "dipolar-square-well"


class PCSAFT(Model):
    """PC-SAFT of Gross and Sadowski (2001, 2002), with the dipoles of Gross and Vrabec (2006).

    A component has ``segments``, ``sigma`` (Å) and ``epsilon_k`` (K), and may have ``dipole``
    (debye), ``donors``, ``acceptors``, ``epsilon_k_ab`` (K) and ``kappa_ab``.
    ``epsilon_k_ab_ij`` and ``kappa_ab_ij`` set unlike bonds. See `Model` for the arguments.
    """

    __slots__ = ()
    name = "pc-saft"


class Yukawa(Model):
    """A pure fluid of hard spheres with the attraction -ε exp(-z (r/σ - 1)) σ/r.

    The component has ``sigma`` (Å), ``epsilon_k`` (K) and ``inverse_range`` (z). Up to three more
    tails have ``inverse_range_2`` and ``weight_2`` (in units of ε), and so on. ``theory`` is "rfa"
    (first-order perturbation theory) or "fmsa". See `Model` for the arguments.
    """

    __slots__ = ()
    name = "yukawa"


class Deiters(Model):
    """The equation of Deiters (1981), with its density-dependent mixing rule.

    A component has ``t_star`` (K), ``covolume`` (m³/mol) and ``shape``, which warns unless it is 1.
    ``repulsion`` is "one-fluid" or "hard-sphere-mixture". See `Model` for the arguments.
    """

    __slots__ = ()
    name = "deiters"


class Exp6(Model):
    """The exp-6 fluid by the variational theory of Ross (1979), mixed after Ree (1983).

    A component has ``epsilon_k`` (K), ``r_min`` (Å) and ``alpha``. See `Model` for the arguments.
    """

    __slots__ = ()
    name = "exp6"

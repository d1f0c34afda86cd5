"""This project's own model of water and ammonia."""

import itertools

from orthobar._library import fluids as _fluids
from orthobar._library.fluids import Record
from orthobar._model import Model


class BondedDipolar(Model):
    """An accurate correlation for water, ammonia and their mixtures, on a molecular frame.

    A component has ``sigma`` (Å), ``epsilon_k`` (K), and the reducing constants ``Tc`` (K) and
    ``rho_c`` (mol/m³). It may have ``softness``, ``dipole`` (debye), ``donors``, ``acceptors``,
    ``epsilon_k_ab`` (K), ``volume_ab`` (Å³), and the empirical ``critical_amplitude``,
    ``critical_onset``, ``network_weight``, ``network_exponent``, ``network_sharpness`` and
    ``network_packing``. Water with ammonia brings its own ``kij``, ``epsilon_k_ab_ij`` and
    ``volume_ab_ij``. See `Model` for the arguments.
    """

    __slots__ = ()
    name = "bonded-dipolar"

    @classmethod
    def _bundled_pairs(cls, records: list[Record]) -> Record:
        matrices: Record = {}
        sets = [[each["name"], each.get("parameter_set")] for each in records]
        for pair in _fluids.read_bundled(cls.name)["pairs"] if len(sets) > 1 else ():
            for i, j in itertools.permutations(range(len(sets)), 2):
                if [sets[i], sets[j]] != pair["sets"]:
                    continue
                for key, value in pair["values"].items():
                    matrix = matrices.setdefault(key, [[None] * len(sets) for _ in sets])
                    matrix[i][j] = matrix[j][i] = value
        return matrices

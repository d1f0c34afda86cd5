"""The multiparameter reference equations of pure fluids."""

import copy
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from orthobar._document import Components, SetChoice
from orthobar._errors import InputError
from orthobar._library import fluids as _fluids
from orthobar._library.fluids import Record
from orthobar._model import Model
from orthobar._model.base import PairValues, _bundled_sets

_BLENDS = ("air", "r404a", "r407c", "r410a", "r507a", "ses36")


@functools.cache
def _names_by_spelling() -> dict[str, str]:
    return {
        _fluids.squeezed(spelling): name
        for name, (record,) in _bundled_sets("reference").items()
        for spelling in (name, record.get("cas", name), *record["aliases"])
    }


class Reference(Model):
    """The most accurate equation of state of a pure fluid, such as IAPWS-95 for water.

    The component is one of ``Reference.fluids()``, or a dict with an ``equation`` as in a model
    file. It has its own gas constant, ideal gas, range and melting line, and nothing to fit.
    Mixtures are refused. See `Model` for the arguments.
    """

    __slots__ = ()
    name = "reference"

    def __init__(
        self,
        components: Components,
        *,
        parameter_set: SetChoice = None,
        kij: PairValues = None,
        **settings: Any,
    ) -> None:
        if isinstance(components, list | tuple | np.ndarray) and len(components) > 1:
            raise InputError(
                f"reference has equations of pure fluids only, but was given {len(components)} "
                "components: choose another model for a mixture"
            )
        super().__init__(components, parameter_set=parameter_set, kij=kij, **settings)

    @classmethod
    def _resolve(cls, name: object) -> str:
        if isinstance(name, str):
            spelling = _fluids.squeezed(name)
            if spelling in _BLENDS:
                raise InputError(f"{name!r} is a mixture, and reference has pure fluids only")
            if known := _fluids.canonical_name(name) or _names_by_spelling().get(spelling):
                return known
            if not _fluids.is_spelling(name):
                advice = "`orthobar fluids --model reference` lists those with an equation"
                raise _fluids.not_found("fluid", name, cls.fluids(), advice)
        return super()._resolve(name)

    @classmethod
    def _bundled_record(cls, fluid: str, choice: object, settings: Mapping[str, Any]) -> Record:
        if not cls._sets_of(fluid):
            raise InputError(f"there is no reference equation for {fluid}")
        return super()._bundled_record(fluid, choice, settings) | {"aliases": None}

    @classmethod
    def fluids(cls) -> list[str]:
        """The fluids that have a bundled equation, many of which `orthobar.fluids` lacks.

        Returns
        -------
        list of str
        """
        return list(_bundled_sets(cls.name))

    @property
    def parameters(self) -> dict[str, Any]:
        """The entries of the component, as a new dict that can be given back as one."""
        (record,) = self._document["components"]
        keys = ("name", "molar_mass", "triple_point", "equation", "ideal_gas")
        return {key: copy.deepcopy(record[key]) for key in keys if key in record}

    def __repr__(self) -> str:
        zero = f".with_zero({self.zero!r})" if "zero" in self._document else ""
        return f"{type(self).__name__}({self.components[0]!r}){zero}"

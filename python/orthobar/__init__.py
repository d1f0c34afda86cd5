"""Thermodynamics of polar and associating fluids from molecular theory.

State variables are floats or arrays in SI molar units: K, Pa, mol/m³, J/mol. Molecular parameters
are in Å, K and debye. Only the names listed in ``__all__`` are public.
"""

from typing import TYPE_CHECKING

from orthobar import _theories
from orthobar._catalog import from_json, load, model, models
from orthobar._diagrams import BinaryDiagram, Envelope
from orthobar._errors import (
    ConvergenceError,
    InputError,
    NoSolutionError,
    OrthobarError,
    Status,
    ValidityWarning,
)
from orthobar._flash import BoundaryPoint, Equilibrium, Flash
from orthobar._fluids import FluidConstants, fluid, fluids
from orthobar._jupiter import JupiterProfile, jupiter
from orthobar._model import Model
from orthobar._model_base import Scales
from orthobar._runtime import build_info, get_num_threads, set_num_threads, version
from orthobar._saturation import Saturation, Spinodal
from orthobar._state import State
from orthobar._theories import *  # noqa: F403

if TYPE_CHECKING:
    from orthobar._fitting import *  # noqa: F403

__version__ = version
del version

__all__ = [
    "BinaryDiagram",
    "BoundaryPoint",
    "ConvergenceError",
    "Envelope",
    "Equilibrium",
    "Flash",
    "FluidConstants",
    "InputError",
    "JupiterProfile",
    "Model",
    "NoSolutionError",
    "OrthobarError",
    "Saturation",
    "Scales",
    "Spinodal",
    "State",
    "Status",
    "ValidityWarning",
    "build_info",
    "fluid",
    "fluids",
    "from_json",
    "get_num_threads",
    "jupiter",
    "load",
    "model",
    "models",
    "set_num_threads",
]
__all__ += _theories.__all__

# Pickles and tracebacks then name the public place, which stays when private modules move.
for _name in __all__:
    globals()[_name].__module__ = __name__

_ON_FIRST_USE = (
    "Dataset",
    "Fit",
    "FitWarning",
    "Objective",
    "deviations",
    "estimate",
    "fit",
    "read_data",
    "read_parameters",
)
__all__ += _ON_FIRST_USE


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> object:
    """Import a subpackage, or fitting, on first use, so that ``import orthobar`` stays light."""
    if name in ("mc", "structure"):
        import importlib

        return importlib.import_module(f"{__name__}.{name}")
    if name in _ON_FIRST_USE:
        from orthobar import _fitting

        for each in _ON_FIRST_USE:
            globals()[each] = getattr(_fitting, each)
            globals()[each].__module__ = __name__
        return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

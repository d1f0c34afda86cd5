"""Properties of a phase as CasADi functions, with exact Jacobians and Hessians."""

from orthobar import _namespace

try:
    from orthobar.casadi._properties import properties
except ModuleNotFoundError as _error:
    if _error.name != "casadi":
        raise
    raise ModuleNotFoundError(
        'orthobar.casadi needs CasADi, which is in the extra "casadi": '
        'pip install "orthobar[casadi]"',
        name="casadi",
    ) from None

__all__ = ["properties"]

_namespace.publish(globals(), __all__)

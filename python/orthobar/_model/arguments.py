"""What the public calls of a model do about arguments that Python itself turns away."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from orthobar._errors import InputError, unknown

_Class = TypeVar("_Class", bound=type)

#: What other libraries call an argument, in lower case.
_OTHER_NAMES = {
    "temperature": "T",
    "pressure": "p",
    "q": "quality",
    "vapour_fraction": "vapor_fraction",
    "density": "rho",
    "d": "mass_density",
    "dmass": "mass_density",
    "dmolar": "rho",
    "hmass": "h_mass",
    "smass": "s_mass",
    "umass": "u_mass",
    "enthalpy": "h",
    "entropy": "s",
}
_COMPOSITIONS = ("x", "y", "z", "feed", "composition")


class ArgumentError(InputError, TypeError):
    """A call has no such argument. Callers may catch it as either base."""


def explaining(kind: _Class) -> _Class:
    """Makes the methods of a class name the cure for a wrong keyword, and no private base."""
    for name, method in list(vars(kind).items()):
        if inspect.isfunction(method) and not name.startswith("_"):
            setattr(kind, name, _explained(method))
    return kind


def _explained(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(*given: Any, **named: Any) -> Any:
        try:
            return method(*given, **named)
        except TypeError as error:
            if error.__traceback__ is None or error.__traceback__.tb_next is not None:
                raise  # from within the method
            raise ArgumentError(_cause(method, error, named)) from None

    return call


def _cause(method: Callable[..., Any], error: TypeError, named: dict[str, Any]) -> str:
    names = list(inspect.signature(method).parameters)[1:]
    for name in named:
        if name in names:
            continue
        meant = _COMPOSITIONS if name in _COMPOSITIONS else (_OTHER_NAMES.get(name.lower()), name)
        for each in names:
            if each.lower() in (str(other).lower() for other in meant):
                return f"{method.__name__} has no argument {name!r}: did you mean {each!r}?"
        return str(unknown(f"argument of {method.__name__}", name, names))
    cause = str(error).replace(method.__qualname__, method.__name__)
    return f"{cause}; call it as {method.__name__}{plain_signature(method, '')}"


def plain_signature(method: Callable[..., Any], first: str = "$self, /, ") -> str:
    """Without annotations, as CPython reads the signature of a compiled method."""
    parameters = list(inspect.signature(method).parameters.values())[1:]
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return f"({first}{str(bare)[1:]}"

"""Exact derivatives of solved states with respect to their specifications."""

from orthobar._sensitivities.calls import SensitivityCalls
from orthobar._sensitivities.result import Sensitivities

__all__ = ["Sensitivities", "SensitivityCalls"]

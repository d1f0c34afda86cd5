"""Fitting models to measurements, and reading measurements and parameters from files."""

from orthobar._dataset import Dataset
from orthobar._fitting.estimates import estimate
from orthobar._fitting.objective import FitWarning, Objective, deviations
from orthobar._fitting.optimiser import fit
from orthobar._fitting.result import Fit
from orthobar._reading.data import read_data
from orthobar._reading.parameters import read_parameters

__all__ = [
    "Dataset",
    "Fit",
    "FitWarning",
    "Objective",
    "deviations",
    "estimate",
    "fit",
    "read_data",
    "read_parameters",
]

"""Fitting models to measurements, and reading measurements and parameters from files."""

from orthobar._dataset import Dataset as Dataset
from orthobar._fitting.calls import fit as fit
from orthobar._fitting.estimates import estimate as estimate
from orthobar._fitting.objective import FitWarning as FitWarning
from orthobar._fitting.objective import Objective as Objective
from orthobar._fitting.objective import deviations as deviations
from orthobar._fitting.result import Fit as Fit
from orthobar._reading.data import read_data as read_data
from orthobar._reading.parameters import read_parameters as read_parameters
from orthobar._series import Series as Series

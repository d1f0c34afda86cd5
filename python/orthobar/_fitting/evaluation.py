"""A model beside all the data, at one set of values of its parameters."""

import math
from typing import NamedTuple

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import NoSolutionError
from orthobar._fitting.comparisons import Comparison, Prediction
from orthobar._fitting.saturation import Solution


class Evaluation(NamedTuple):
    """`table` has a row for each residual, in which its derivatives follow it."""

    values: list[float]
    table: Floats
    comparisons: list[Comparison]
    predictions: list[Prediction]
    saturation: list[Solution]

    def is_complete(self) -> bool:
        """Whether the model has a solution at every point."""
        return all(failed is None for _, failed in self.predictions)

    def counted_rows(self) -> Floats:
        """The table without the points that have no solution, or no weight."""
        if self.is_complete() and all(each.is_weighted for each in self.comparisons):
            return self.table
        keep = [
            each.weights > 0 if failed is None else (each.weights > 0) & ~failed
            for each, (_, failed) in zip(self.comparisons, self.predictions, strict=True)
        ]
        rows: Floats = self.table[np.concatenate(keep)]
        return rows

    def deviations(self) -> list[Floats]:
        """Point by point and series by series, in %; NaN where there is no solution."""
        return list(map(Comparison.deviations, self.comparisons, self.predictions))

    def summary(self, deviations: list[Floats]) -> tuple[dict[str, float], list[str]]:
        """The means of the absolute deviations by property, and what they leave out."""
        totals: dict[str, tuple[float, int, int]] = {}
        for each, (_, failed), values in zip(
            self.comparisons, self.predictions, deviations, strict=True
        ):
            total, solved, size = totals.get(name := each.series.property, (0.0, 0, 0))
            kept = values if failed is None else values[~failed]
            totals[name] = total + float(abs(kept).sum()), solved + len(kept), size + len(values)
        means = {name: total / n if n else math.nan for name, (total, n, _) in totals.items()}
        lost = [
            f"{size - n} of {size} values of {k}" for k, (_, n, size) in totals.items() if n < size
        ]
        if not lost:
            return means, []
        if all(map(math.isnan, means.values())):
            raise NoSolutionError(f"the model has no solution at any of the data{self._hint()}")
        message = f"the model has no solution for {', '.join(lost)}, which the deviations leave out"
        return means, [message + self._hint()]

    def _hint(self) -> str:
        for each in self.saturation:
            if each.failed is not None and math.isfinite(Tc := each.trial.critical()[0, 0]):
                return f"; its critical temperature is {Tc:.6g} K"
        return ""

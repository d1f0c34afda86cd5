"""Averages over a Markov chain, with errors that allow for correlation."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats, Values, as_floats, unwrapped
from orthobar._document import position
from orthobar._errors import InputError


def inefficiency(series: Floats) -> Floats:
    """How many consecutive rows are worth one independent row, for each column.

    The autocorrelation is summed while its pairs of terms are positive and falling (Geyer 1992),
    and corrected for the subtracted mean (Wolff 2004).
    """
    rows = len(series)
    spectrum = np.fft.rfft(series - series.mean(axis=0), 2 * rows, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[: rows - rows % 2]
    correlation = covariance / np.where(covariance[0] > 0.0, covariance[0], 1.0)
    pairs = np.minimum.accumulate(correlation[0::2] + correlation[1::2], axis=0).clip(0.0)
    window = 4 * np.count_nonzero(pairs, axis=0) - 1
    return np.asarray(np.maximum((2.0 * pairs.sum(axis=0) - 1.0) * (1.0 + window / rows), 1.0))


def block_means(sums: Floats, cycles: int, width: int) -> tuple[Floats, Floats]:
    """The engine's sums over blocks of cycles as means, and the number of cycles in each.

    All blocks but the last have the same length, a power of two.
    """
    table = sums.reshape(-1, width)
    length = 1
    while length * len(table) < cycles:
        length *= 2
    lengths = np.minimum(length, cycles - length * np.arange(len(table), dtype=float))
    return table / lengths[:, None], lengths


class Average:
    """The average of a quantity over the production cycles of a run.

    Averages of one run may be indexed, added, subtracted, multiplied and divided, and have `log`
    and `exp`. The error of the result allows for the correlation between them.
    """

    __array_ufunc__ = None  # so that array * Average comes here

    def __init__(
        self,
        _mean: Values,
        _deviations: Floats,
        _blocks: tuple[int, int],
        _names: Sequence[str] = (),
        /,
    ) -> None:
        self._mean = np.asarray(_mean)
        self._deviations = _deviations  # of each full block from the mean, along the last axis
        self._blocks = _blocks  # the cycles in one block, and in all
        self._names = _names

    @classmethod
    def _from_sums(cls, sums: Floats, cycles: int, width: int) -> "Average":
        means, lengths = block_means(sums, cycles, width)
        # From the first block, so that a constant comes out exactly, with no error.
        mean = means[0] + lengths @ (means - means[0]) / cycles
        full = means[lengths == lengths[0]]
        return cls(mean, (full - mean).T, (int(lengths[0]), cycles))

    @property
    def mean(self) -> Values:
        """The average: a float, or an array."""
        return unwrapped(self._mean.copy())

    @property
    def error(self) -> Values:
        """One standard error of `mean`; NaN after a single cycle."""
        length, cycles = self._blocks
        if self._deviations.shape[-1] < 2:
            return unwrapped(np.full(self._mean.shape, np.nan))
        with np.errstate(all="ignore"):
            variance = self._deviations.var(axis=-1, ddof=1)
        return unwrapped(np.sqrt(variance * self._inefficiency * length / cycles))

    @property
    def independent_samples(self) -> Values:
        """About how many uncorrelated values the run was worth, up to the number of blocks."""
        length, cycles = self._blocks
        return unwrapped(cycles / length / self._inefficiency)

    @functools.cached_property
    def _inefficiency(self) -> Floats:
        if self._deviations.shape[-1] < 2:
            return np.ones(self._mean.shape)
        with np.errstate(all="ignore"):
            return inefficiency(np.moveaxis(self._deviations, -1, 0))

    def log(self) -> "Average":
        """The natural logarithm of the average.

        Returns
        -------
        Average
        """
        with np.errstate(all="ignore"):
            return self._derived(np.log(self._mean), (self, 1.0 / self._mean))

    def exp(self) -> "Average":
        """The exponential of the average.

        Returns
        -------
        Average
        """
        with np.errstate(all="ignore"):
            return self._derived(np.exp(self._mean), (self, np.exp(self._mean)))

    def sum(self) -> "Average":
        """The sum of all entries.

        Returns
        -------
        Average
        """
        deviations = self._deviations.reshape(-1, self._deviations.shape[-1]).sum(axis=0)
        return Average(self._mean.sum(), deviations, self._blocks)

    def __getitem__(self, key: Any) -> "Average":
        """An entry or a part. Along an axis of components, a name serves as an index."""
        keys = key if isinstance(key, tuple) else (key,)
        index = tuple(position(self._names, k) if isinstance(k, str) else k for k in keys)
        return Average(self._mean[index], self._deviations[(*index, slice(None))], self._blocks)

    def __add__(self, other: "Average | ArrayLike") -> "Average":
        with np.errstate(all="ignore"):
            return self._derived(self._mean + _mean_of(other), (self, 1.0), (other, 1.0))

    def __mul__(self, other: "Average | ArrayLike") -> "Average":
        factor = _mean_of(other)
        with np.errstate(all="ignore"):
            return self._derived(self._mean * factor, (self, factor), (other, self._mean))

    def __truediv__(self, other: "Average | ArrayLike") -> "Average":
        divisor = _mean_of(other)
        with np.errstate(all="ignore"):
            ratio = self._mean / divisor
            return self._derived(ratio, (self, 1.0 / divisor), (other, -ratio / divisor))

    def __rtruediv__(self, other: "Average | ArrayLike") -> "Average":
        with np.errstate(all="ignore"):
            ratio = _mean_of(other) / self._mean
            return self._derived(ratio, (self, -ratio / self._mean))

    def __neg__(self) -> "Average":
        return self * -1.0

    def __sub__(self, other: "Average | ArrayLike") -> "Average":
        return -(-self + other)

    def __rsub__(self, other: "Average | ArrayLike") -> "Average":
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def __float__(self) -> float:
        return float(self.mean)

    def __format__(self, spec: str) -> str:
        return f"{self.mean:{spec}} ± {self.error:{spec}}" if spec else repr(self)

    def __repr__(self) -> str:
        if self._mean.ndim == 0:
            return with_error(self.mean, self.error)
        return f"Average(mean={self.mean!r}, error={self.error!r})"

    def _named(self, names: Sequence[str]) -> "Average":
        return Average(self._mean, self._deviations, self._blocks, names)

    def _derived(self, mean: Values, *slopes: tuple[Any, Values]) -> "Average":
        """A function of averages, whose deviations follow theirs to first order."""
        deviations = np.zeros((*np.shape(mean), self._deviations.shape[-1]))
        names = self._names
        for part, slope in slopes:
            if not isinstance(part, Average):
                continue
            if part._blocks != self._blocks:
                raise InputError("these averages are from runs of different lengths")
            deviations += np.asarray(slope)[..., None] * part._deviations
            names = names or part._names
        return Average(mean, deviations, self._blocks, names)


def with_error(mean: float, error: float) -> str:
    """Such as "0.81170 ± 0.00042": both to the second digit of the error."""
    if not (np.isfinite(mean) and 0.0 < error < np.inf):
        return f"{mean:.8g} ± {error:g}"
    extra = np.floor(np.log10(max(abs(mean), error))) - np.floor(np.log10(error))
    return f"{mean:#.{int(min(extra + 2, 12))}g}".rstrip(".") + f" ± {error:.2g}"


def _mean_of(value: Any) -> Floats:
    return value._mean if isinstance(value, Average) else as_floats(value, "the operand")

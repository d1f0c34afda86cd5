"""The calls that are made of the package, and the record of what was wrong with them."""

import collections
from typing import NamedTuple

import numpy as np


def literal(value):
    return repr(np.asarray(value).tolist())


class Calls(NamedTuple):
    """One method of a mixture's model, on an array of states."""

    mixture: object
    method: str
    z: np.ndarray
    given: dict
    options: tuple = ()

    def run(self):
        method = getattr(self.mixture.model, self.method)
        return method(self.z, **self.given, **dict(self.options), errors="nan")

    def at(self, which):
        return self._replace(z=self.z[which], given={k: v[which] for k, v in self.given.items()})

    def line(self, k):
        """Python that makes the call for one state."""
        named = {name: values[k] for name, values in self.given.items()} | dict(self.options)
        arguments = [literal(self.z[k]), *(f"{key}={literal(v)}" for key, v in named.items())]
        return f"{self.mixture.code}.{self.method}({', '.join(arguments)})"


class Ledger:
    """By task, how many states were judged and how many were faulty; and a line for each fault."""

    def __init__(self):
        self.states = collections.Counter()
        self.faulty = collections.Counter()
        self.lines = collections.defaultdict(list)
        self.seen = collections.Counter()  # what the states were, which shows the sweep's reach

    def enter(self, task, line, findings, *, only_faults=False):
        """`line(k)` reproduces state k. States that were not fully judged count `only_faults`."""
        faults = np.array([np.asarray(sizes) != 0 for sizes in findings.values()])
        faulty = int(faults.any(axis=0).sum())
        self.states[task] += faulty if only_faults else faults.shape[1]
        self.faulty[task] += faulty
        for (kind, sizes), where in zip(findings.items(), faults, strict=True):
            for k in np.flatnonzero(where):
                size = "" if np.asarray(sizes).dtype == bool else f"  # {sizes[k]:.9g}"
                self.lines[task, kind].append(line(k) + size)

    def add(self, other):
        for name in ("states", "faulty", "seen"):
            getattr(self, name).update(getattr(other, name))
        for key, lines in other.lines.items():
            self.lines[key] += lines

    def reproductions(self, each=3):
        """For each kind of fault, its shortest lines, of different mixtures."""
        text = []
        for (task, kind), lines in sorted(self.lines.items()):
            by_mixture = {line.split(").")[0]: line for line in sorted(lines, key=len)[::-1]}
            text.append(f"{task}: {kind} ({len(lines)}, in {len(by_mixture)} mixtures)")
            text += [f"    {line}" for line in sorted(by_mixture.values(), key=len)[:each]]
        return "\n".join(text)

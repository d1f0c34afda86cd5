"""Racing solvers that can fail: on the states that all of them answer, with the failures told."""

import dataclasses
import multiprocessing
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness.rows import Ratio
from harness.timing import ROUNDS, Contender, each, race, speedup

#: A peer that agrees on less of its answers than this was not given our problem.
_LEAST_AGREEMENT = 0.8
_PATIENCE = 20.0  # s, for one state


@dataclass(frozen=True)
class Entry:
    """A solver's answers, a row for each state and NaN where it failed, and how to time it."""

    name: str
    answers: NDArray[np.float64]
    on: Callable[[NDArray[np.intp]], Contender]


def array_entry(
    name: str, prepare: Callable[[Any], Callable[[], Any]], read: Callable[[Any], Any]
) -> Entry:
    """`prepare(states)` makes the call for an index of states, and `read` takes its result."""
    answers = np.array(read(prepare(slice(None))()), float)
    return Entry(
        name,
        answers.reshape(len(answers), -1),
        lambda states: Contender(name, prepare(states), len(states)),
    )


def scalar_entry(
    name: str,
    function: Callable[..., Any],
    arguments: Sequence[Sequence[Any]],
    read: Callable[[Any], Any],
    width: int = 1,
) -> Entry:
    """`read(result)` gives `width` numbers. To raise, hang or end the process is to fail."""
    context = multiprocessing.get_context("fork")
    answers = np.frombuffer(context.RawArray("d", len(arguments) * width)).reshape(-1, width)
    answers[:] = np.nan
    started = context.RawValue("i", 0)

    def work() -> None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.dup2(1, 2)
        for k in range(started.value, len(arguments)):
            started.value = k + 1
            answers[k] = read(function(*arguments[k]))

    while started.value < len(arguments):
        child, seen = context.Process(target=work), None
        child.start()
        while child.is_alive() and seen != started.value:
            seen = started.value
            child.join(_PATIENCE)
        child.kill()
    return Entry(name, answers, lambda states: each(name, function, [arguments[k] for k in states]))


def trial(
    task: str,
    ours: Mapping[str, Entry],
    peers: Sequence[Entry],
    at_least: float,
    *,
    quick: bool,
    rtol: float = 0.0,
    atol: float = 0.0,
    rounds: int = ROUNDS,
) -> Iterator[Ratio]:
    """How many times faster each of our ways is than the fastest peer; the first has the target.

    A peer that answers no state is only named.
    """
    entries = [*ours.values(), *peers]
    answered = [np.isfinite(entry.answers).all(axis=1) for entry in entries]
    notes = []
    for entry, has_answer in zip(entries, answered, strict=True):
        both = np.sum(has_answer & answered[0])
        same = np.isclose(entry.answers, entries[0].answers, rtol, atol).all(axis=1).sum()
        if same < _LEAST_AGREEMENT * both:
            raise AssertionError(f"{task}: {entry.name} agrees on only {same} of {both} states")
        differing = f" (and {both - same} that differ)" if same < both else ""
        notes.append(f"{entry.name} {np.sum(~has_answer)}{differing}")
    failures = f"Failures in {len(answered[0])}: {', '.join(dict.fromkeys(notes))}"

    running = [k for k, has_answer in enumerate(answered) if k < len(ours) or has_answer.any()]
    shared = np.flatnonzero(np.all([answered[k] for k in running], axis=0))
    if len(running) == len(ours) or not shared.size:
        raise AssertionError(f"{task}: no state is left to time. {failures}")
    timings = race(*(entries[k].on(shared) for k in running), quick=quick, rounds=rounds)
    for k, way in enumerate(ours):
        target = at_least if k == 0 else None
        row = speedup(f"{task}, {way}", [timings[k], *timings[len(ours) :]], target)
        yield dataclasses.replace(row, detail=f"{row.detail}. {failures}")

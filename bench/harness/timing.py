"""Timing rivals side by side, once they agree."""

import collections
import contextlib
import gc
import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import orthobar as ob
from harness.rows import Ratio, format_time

ROUNDS = 7
QUICK_ROUNDS = 2
_SHORTEST_SAMPLE = 0.02  # s


@dataclass(frozen=True)
class Contender:
    """One way to do a task.

    `call` is timed, and handles `states` states. `answer` is not: it gives the numbers that must
    agree, in common units, and is None for a contender that does not compute the same thing.
    """

    name: str
    call: Callable[[], object]
    states: int = 1
    answer: Callable[[], Any] | None = None


class Timing(NamedTuple):
    name: str
    seconds: float  # per state

    def __str__(self) -> str:
        return f"{self.name} {format_time(self.seconds)}"


def each(
    name: str,
    function: Callable[..., Any],
    arguments: Iterable[Sequence[Any]],
    read: Callable[..., Any] | None = None,
) -> Contender:
    """A scalar function over prepared arguments, with no Python loop or conversion in its time.

    `read(result, *arguments)` gives the answer for one state.
    """
    rows = [tuple(row) for row in arguments]

    def call() -> None:
        collections.deque(itertools.starmap(function, rows), maxlen=0)

    answer = None if read is None else lambda: [read(function(*row), *row) for row in rows]
    return Contender(name, call, len(rows), answer)


def check_agreement(name: str, found: Any, expected: Any, tolerance: float) -> None:
    """Raise unless all values agree to a relative tolerance. `found` may have fewer states."""
    found, expected = np.atleast_1d(found), np.atleast_1d(expected)
    if found.size == 0 or not np.isfinite(found).all():
        raise AssertionError(f"{name} gave no answer for some state")
    np.testing.assert_allclose(
        found, expected[: len(found)], rtol=tolerance, err_msg=f"{name} disagrees"
    )


def race(
    *contenders: Contender, quick: bool = False, tolerance: float = 1e-8, rounds: int = ROUNDS
) -> list[Timing]:
    """The best time per state of each. They take turns, so that noise falls on all alike.

    Every answer is first checked against that of the first contender, which is ours.
    """
    ours, *others = contenders
    for other in others:
        if other.answer is not None:
            if ours.answer is None:
                raise ValueError(f"{ours.name} has no answer to check {other.name} against")
            check_agreement(other.name, other.answer(), ours.answer(), tolerance)

    repeats = [_repeats_needed(contender.call) for contender in contenders]
    best = [math.inf] * len(contenders)
    for _ in range(QUICK_ROUNDS if quick else rounds):
        for index, contender in enumerate(contenders):
            best[index] = min(best[index], _time(contender.call, repeats[index]))
    return [Timing(c.name, time / c.states) for c, time in zip(contenders, best, strict=True)]


def speedup(task: str, timings: Sequence[Timing], at_least: float | None = None) -> Ratio:
    """How many times faster the first is than the fastest of the rest."""
    ours, *peers = timings
    peers.sort(key=lambda timing: timing.seconds)
    detail = "; ".join(map(str, (ours, *peers)))
    return Ratio(task, peers[0].seconds / ours.seconds, at_least=at_least, detail=detail)


@contextlib.contextmanager
def threads(count: int) -> Iterator[None]:
    """Let orthobar use this many threads. Suites start with one."""
    before = ob.get_num_threads()
    ob.set_num_threads(count)
    try:
        yield
    finally:
        ob.set_num_threads(before)


def _repeats_needed(call: Callable[[], object]) -> int:
    """Also warms the call up."""
    once = _time(call, 1)
    return 1 if once >= _SHORTEST_SAMPLE else math.ceil(_SHORTEST_SAMPLE / _time(call, 2))


def _time(call: Callable[[], object], repeats: int) -> float:
    gc.disable()
    try:
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        return (time.perf_counter() - start) / repeats
    finally:
        gc.enable()

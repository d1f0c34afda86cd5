"""Random flashes.

Flashes, bubble and dew points, envelopes, binary diagrams and chemical equilibria of random
mixtures of 2 to 10 components with random kij, in both cubic equations, PC-SAFT and
`BondedDipolar`. The families are oil and gas, natural gas, wet gas, CO2 with impurities, cryogenic
and hydrogen-bearing mixtures, polar fluids with hydrocarbons, associating fluids, azeotropes,
traces down to 1e-12 and less, chains of up to 1000 segments, ammonia with water or with synthesis
gas, and nine reacting systems. Two thirds of the conditions are sought near a bubble, dew or
critical point, and as close as 1e-8 to the first two and 1e-5 to the last.

The judge is a second implementation of the models, which the tests hold to a third in 30 digits.
Phases must be distinct, at the given pressure, hold the feed to 1e-10 and have the same ln f to
1e-8. No phase may lie 1e-8 RT below their tangent plane. For that the judge tabulates the Gibbs
energy of both roots at 512 compositions (128 if no other feed shares the T and p), and descends
from every local minimum and every pure liquid.

- Other amounts of the phases of a flash must give the same phases, and its (p, h), (p, s) and
  (T, rho) the same state, to 1e-6.
- A bubble or dew point must be on the branch asked for. Where none is said to exist, flashes along
  the isotherm or isobar must find none.
- Of an envelope or a diagram, 16 random points and all special ones are judged, and flashes must
  find no boundary that it lacks. A part that is not traced is a failure.
- At a chemical equilibrium the elements are kept, and no reaction has an affinity above 1e-8 RT.

A state counts as faulty if it fails or is wrong in any way. The run prints a few lines of Python
that reproduce each kind of fault.
"""

import importlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Count, Ratio, Row

PEERS = ()

_STATES = 1_000_000
_ROUNDS, _QUICK_ROUNDS = 36, 1  # of one mixture from each family


def run(quick: bool) -> Iterator[Row]:
    sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "equilibrium"))
    sweep = importlib.import_module("sweep")
    seeds = range(sweep.ROUND * (_QUICK_ROUNDS if quick else _ROUNDS))
    ledger = sweep.run(seeds, processes=os.cpu_count() or 1)
    print(ledger.reproductions())

    seen = "; ".join(f"{count:,} {what}" for what, count in sorted(ledger.seen.items()) if count)
    task, at_least = f"States of {len(seeds):,} mixtures", None if quick else _STATES
    yield Ratio(task, ledger.states.total(), at_least=at_least, unit="", detail=seen)
    for task, count in sorted(ledger.states.items()):
        yield Count(f"Right: {task}", count - ledger.faulty[task], count)

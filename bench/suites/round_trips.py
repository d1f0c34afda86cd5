"""Round trips of pure fluids.

States of every model go through every specification of `flash` that fixes them. They lie in equal
numbers over the liquid, vapour and supercritical fluid (even in T up to 2.5 Tc, and in ln p from
1e-6 to 10 pc), inside the dome, 1e-9 to 1e-3 in density from its boundary on either side, 1e-8 to
1e-2 in T from the critical point, and for water that has one, around its density maximum.

The states come from `density`, `saturation` and the lever rule, which also judge the answers. An
answer passes if it is stable, gives the pair back to 1e-9 (of RT for energies), and has the T that
it came from to 1e-8; for (h, s), to 2e-6. Where a pair has two solutions it must be the one that
the manual names. `DipolarHardSphere` has its single-line set, for the blended one has a negative
heat capacity near 0.9 Tc.
"""

from collections.abc import Iterator

import orthobar as ob
from harness import Count, Row
from orthobar._catalog import model_class
from suites._round_trips import round_trips

PEERS = ()

#: States in each region: about a million flashes for each model.
_COUNT = 23_000


def _model(name: str) -> ob.Model:
    kind = model_class(name)
    if kind is ob.DipolarHardSphere:
        return kind("water", parameter_set="single-line")
    return kind("water" if "water" in kind.fluids() else "ammonia")


def run(quick: bool) -> Iterator[Row]:
    for name in ob.models():
        model = _model(name)
        outcomes = list(round_trips(model, _COUNT // (20 if quick else 1)))
        total = sum(each.total for each in outcomes)
        failed = [each for each in outcomes if each.failed["T"].size]
        detail = "; ".join(f"{each.region} ({', '.join(each.pair)})" for each in failed[:6])
        passed = total - sum(each.failed["T"].size for each in failed)
        yield Count(f"{name}, {model.components[0]}", passed, total, detail=detail)

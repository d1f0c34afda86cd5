"""Where a feed starts to split, found by flashes along an isotherm or an isobar."""

from typing import NamedTuple

import numpy as np

import orthobar as ob
from sweep import checks
from sweep.checks import Phases
from sweep.ledger import Calls

POINTS, HALVINGS = 28, 20
LOWEST_P, HIGHEST_P, HIGHEST_T = 1e2, 3e8, 900.0


class Crossings(NamedTuple):
    row: np.ndarray  # of the feed
    T: np.ndarray
    p: np.ndarray
    line: np.ndarray  # "bubble", "dew", or "" if it is neither or unclear
    on_expanding: np.ndarray  # the feed splits at a lower p, or at a higher T


def free_range(mixture, fixed):
    """Of the other variable, in the order of expanding or heating."""
    return (HIGHEST_P, LOWEST_P) if fixed == "T" else (mixture.T[0], HIGHEST_T)


def crossings(mixture, z, fixed, values, ledger):
    """`fixed` is "T" or "p", and has one of `values` for each feed."""
    free = "p" if fixed == "T" else "T"

    def flash(rows, at):
        """With a label: 0 for a liquid alone, 1 for a gas alone, 2 for a split, NaN on failure."""
        calls = Calls(mixture, "flash", z[rows], {fixed: values[rows], free: at})
        found = calls.run()
        ledger.enter("flash at (T, p)", calls.line, checks.failures(found.status), only_faults=True)
        return found, np.where(found.n_phases > 1, 2.0, found.vapor_fraction)

    grid = np.geomspace(*free_range(mixture, fixed), POINTS)
    _, labels = flash(np.repeat(np.arange(len(z)), POINTS), np.tile(grid, len(z)))
    labels = labels.reshape(len(z), POINTS)

    # Each single phase beside another label is followed to its end.
    rows, left = np.nonzero(np.abs(np.diff(labels)) > 0)
    rows, here, there = np.tile(rows, 2), np.append(left, left + 1), np.append(left + 1, left)
    single = labels[rows, here] < 2
    rows, here, there = rows[single], here[single], there[single]
    outer, inner = grid[here], grid[there]
    for _ in range(HALVINGS):
        middle = np.sqrt(outer * inner)
        same = flash(rows, middle)[1] == labels[rows, here]
        outer, inner = np.where(same, middle, outer), np.where(same, inner, middle)

    outside, inside = flash(rows, outer)[0], flash(rows, inner)[0]
    real, line = _classify(mixture.judge, outside, inside)
    return Crossings(*(each[real] for each in (rows, inside.T, inside.p, line, here < there)))


def _classify(judge, outside, inside):
    """Whether each is a true boundary and not a change of name, and which line it is on."""
    answered = inside.status == ob.Status.OK
    feed, phases = Phases.of_flash(outside).at(answered), Phases.of_flash(inside).at(answered)
    count, share = inside.n_phases[answered], inside.vapor_fraction[answered]
    packing, feed_packing = phases.judged(judge).packing[:, :2], feed.judged(judge).packing[:, :1]
    apart = np.abs(np.log(packing / feed_packing))
    apart += np.abs(phases.x[:, :2] - feed.x[:, :1]).sum(axis=-1)
    # The two phases of a nearly pure fluid may be too narrow to hit, but its density jumps.
    jumps = (count == 1) & (apart[:, 0] > 0.1)
    boils = (count == 2) & (share > 0) & (share < 1) & (apart.min(1) < 0.1 * apart.max(1))
    is_vapor = np.where(jumps, share == 0, apart.argmin(axis=1) == packing.argmin(axis=1))
    sound = ~np.any([sizes != 0 for sizes in checks.equilibrium(judge, phases).values()], axis=0)

    real, line = np.zeros(len(answered), bool), np.full(len(answered), "", "U6")
    real[answered] = sound & (jumps | (count > 1))
    line[answered] = np.where(jumps | boils, np.where(is_vapor, "dew", "bubble"), "")
    return real, line

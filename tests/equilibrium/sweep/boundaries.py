"""Bubble and dew points on both branches, and the claim that there is none."""

import itertools

import numpy as np

import orthobar as ob
from sweep import checks, scans
from sweep.checks import FLAT, Phases, among, beyond
from sweep.ledger import Calls

LINES = 5  # isotherms, and as many isobars


def judge_points(calls, found, crossings):
    """`crossings` are those that flashes find along the same isotherms or isobars."""
    judge, (fixed,) = calls.mixture.judge, calls.given
    kind, upper = calls.method.removesuffix("_point"), ("branch", "upper") in calls.options
    answered = found.status == ob.Status.OK
    phases = Phases.of_point(found).at(answered)
    if kind == "dew":  # the feed comes first
        phases = phases.reversed()
    findings = checks.equilibrium(judge, phases, checks.OWN_NODES)
    findings["another feed"] = checks.balance(phases.x[:, 0], calls.z[answered])
    error = np.abs(getattr(phases, fixed) / calls.given[fixed][answered] - 1)
    findings[f"another {fixed} than was given"] = beyond(error, 1e-12)

    sign = 1 if kind == "bubble" else -1
    packing = phases.judged(judge).packing
    findings["the vapour is the more packed phase"] = sign * (packing[:, 1] - packing[:, 0]) > 0
    by_T, by_p = checks.incipient_slopes(judge, phases)
    ordinary = sign * (by_p if fixed == "T" else -by_T)  # positive at an ordinary point
    if upper:
        findings["an ordinary point as the upper one"] = ordinary > FLAT
    findings = checks.failures(found.status, [ob.Status.NO_SOLUTION]) | among(answered, findings)

    def scanned(which):
        """For each feed, the T or p of one such crossing, or 0."""
        places, which = np.zeros(len(answered)), which & (crossings.line == kind)
        places[crossings.row[which]] = (crossings.p if fixed == "T" else crossings.T)[which]
        return places

    is_ordinary = crossings.on_expanding == (kind == "bubble")
    none = found.status == ob.Status.NO_SOLUTION
    findings["none, but flashes find one"] = none * scanned(~is_ordinary | (not upper))
    if not upper:
        retrograde = among(answered, {"": ordinary < -FLAT})[""]
        findings["retrograde, but flashes find an ordinary one"] = retrograde * scanned(is_ordinary)
    return findings


def sweep(mixture, random, ledger):
    z = mixture.feeds(random, LINES)
    T, p = mixture.conditions(random, LINES)
    # Two lines of each kind pass near the critical point, where the branches meet.
    critical = mixture.model.critical_point(z[:2], errors="nan")
    near = np.flatnonzero((mixture.T[0] < critical.T) & (critical.p < scans.HIGHEST_P / 2))
    factors = 1 + random.choice([-1, 1], (2, 2)) * 10 ** random.uniform(-4, -1, (2, 2))
    T[near], p[near] = (np.array([critical.T, critical.p]) * factors)[:, near]

    for fixed, values in (("T", T), ("p", p)):
        crossings = scans.crossings(mixture, z, fixed, values, ledger)
        for kind, branch in itertools.product(("bubble", "dew"), ("lower", "upper")):
            calls = Calls(mixture, f"{kind}_point", z, {fixed: values}, (("branch", branch),))
            found = calls.run()
            ledger.enter(f"{kind} point", calls.line, judge_points(calls, found, crossings))
            ledger.seen[f"{branch} {kind} points"] += int(np.sum(found.status == ob.Status.OK))

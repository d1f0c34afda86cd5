"""Flashes at given T and p, of feeds on their tie lines, and at the other specifications."""

import numpy as np

import orthobar as ob
from sweep import checks
from sweep.checks import Phases, among, beyond
from sweep.judge import R
from sweep.ledger import Calls

CONDITIONS, FEEDS = 24, 24  # the feeds of one condition share the judge's table
ROUND_TRIPS = 60
VAPOR_FRACTIONS = 4
SAME_STATE = 1e-6  # in mole fractions, ln T, ln p, ln rho and h/RT


def nearly_one(random, closest, furthest, count):
    """One, plus or minus ten to a power between these."""
    return 1 + random.choice([-1, 1], count) * 10 ** random.uniform(closest, furthest, count)


def random_flashes(mixture, random):
    """A third each are anywhere, near a bubble or dew point, and near a critical point."""
    model, centres = mixture.model, mixture.feeds(random, CONDITIONS)
    T, p = mixture.conditions(random, CONDITIONS)
    spread = np.full(CONDITIONS, 2.0)

    def move(places, find, T_factor, p_factor):
        found = find(centres[places], errors="nan")
        usable = (mixture.T[0] <= found.T) & (found.T < 900) & (found.p > 1e2) & (found.p < 3e8)
        moved = np.arange(CONDITIONS)[places][usable]
        T[moved], p[moved] = (found.T * T_factor)[usable], (found.p * p_factor)[usable]
        spread[moved] = 10 ** random.uniform(-5, 0, CONDITIONS)[moved]

    for places, point in (
        (slice(0, None, 6), model.bubble_point),
        (slice(3, None, 6), model.dew_point),
    ):
        factor = nearly_one(random, -8, -1, len(T[places]))
        move(places, lambda z, f=point, at=T[places], **options: f(z, at, **options), 1.0, factor)
    places = slice(1, None, 3)
    move(places, model.critical_point, *nearly_one(random, -5, -1.3, (2, len(T[places]))))

    T, p, centres, spread = (np.repeat(each, FEEDS, axis=0) for each in (T, p, centres, spread))
    z = mixture.feeds(random, len(T), centres, spread[:, None])
    lacking = np.flatnonzero(random.random(len(z)) < 0.02)
    z[lacking, random.integers(mixture.n, size=len(lacking))] = 0.0
    return Calls(mixture, "flash", z / z.sum(axis=1, keepdims=True), {"T": T, "p": p})


def judge_split(calls, found, nodes):
    """What the phases of a flash or of a chemical equilibrium must satisfy."""
    answered = found.status == ob.Status.OK
    phases, shares = Phases.of_flash(found).at(answered), found.fractions[answered]
    findings = checks.equilibrium(calls.mixture.judge, phases, nodes)
    findings["a phase without a positive share"] = ((shares > 0) != phases.present).any(axis=1)
    for name, values in calls.given.items():
        scale = {"h": R * phases.T, "s": R, "vapor_fraction": 1.0}.get(name, 0.0)
        error = np.abs(getattr(found, name) - values)[answered] / (scale + np.abs(values[answered]))
        findings[f"another {name} than was given"] = beyond(error, 1e-8)
    return checks.failures(found.status) | among(answered, findings)


def judge_flashes(calls, found, nodes=None):
    answered = found.status == ob.Status.OK
    held = (found.fractions[..., None] * found.compositions).sum(axis=1)
    balance = {"no mass balance": checks.balance(held[answered], calls.z[answered])}
    return judge_split(calls, found, nodes) | among(answered, balance)


def on_tie_lines(calls, found, random):
    """Other amounts of the same phases; for a third, of one phase very little."""
    shares = random.dirichlet(np.ones(found.fractions.shape[1]), len(calls.z))
    rows = np.flatnonzero(random.random(len(shares)) < 1 / 3)
    slight = (random.random(len(shares)) * found.n_phases).astype(int)[rows]
    shares[rows, slight] *= 10 ** random.uniform(-7, -1, len(rows))
    z = (shares[..., None] * found.compositions).sum(axis=1)
    split = found.n_phases > 1
    z[split] /= z[split].sum(axis=1, keepdims=True)
    return calls._replace(z=z).at(split), Phases.of_flash(found).at(split)


def judge_tie_lines(calls, found, expected):
    """A feed may lack a phase only if that lies no lower than rounding below its plane."""
    judge, phases = calls.mixture.judge, Phases.of_flash(found)
    answered = found.status == ob.Status.OK
    phases, expected = phases.at(answered), expected.at(answered)
    plane = checks.tangent_plane(phases, phases.judged(judge).ln_phi)
    lowest = checks.distances(judge, expected, plane).min(axis=1)
    slots = min(phases.rho.shape[1], expected.rho.shape[1])
    gap = np.abs(phases.x[:, :slots] - expected.x[:, :slots]).max(axis=(1, 2))
    fewer = phases.present.sum(axis=1) < expected.present.sum(axis=1)
    findings = {
        "a missed phase": beyond(-lowest, checks.DISTANCE),
        "another tie line": beyond(np.where(fewer, 0.0, gap), SAME_STATE),
    }
    return judge_flashes(calls, found) | among(answered, findings)


def judge_return(found, origin):
    """A state that was specified by other properties is the one that they came from."""
    with np.errstate(invalid="ignore"):
        errors = [np.log(getattr(found, key) / getattr(origin, key)) for key in ("T", "p", "rho")]
    errors.append((found.h - origin.h) / (R * origin.T + np.abs(origin.h)))
    error = np.where(found.status == ob.Status.OK, np.abs(errors).max(axis=0), 0.0)
    return {"another state than it came from": beyond(error, SAME_STATE)}


def round_trips(calls, judge_again, ledger, task):
    """Of calls at (T, p) that succeed."""
    origin = calls.run()
    for pair in (("p", "h"), ("p", "s"), ("T", "rho")):
        again = calls._replace(given={key: np.array(getattr(origin, key)) for key in pair})
        found = again.run()
        findings = judge_again(again, found) | judge_return(found, origin)
        ledger.enter(f"{task} at ({', '.join(pair)})", again.line, findings)


def flash_and_judge(calls, ledger, nodes):
    """The result, and which of its states are right."""
    found = calls.run()
    findings = judge_flashes(calls, found, nodes)
    ledger.enter("flash at (T, p)", calls.line, findings)
    ledger.seen.update(f"flashes with {count} phases" for count in found.n_phases)
    return found, ~np.any([sizes != 0 for sizes in findings.values()], axis=0)


def sweep(mixture, random, ledger):
    calls = random_flashes(mixture, random)
    _, right = flash_and_judge(calls, ledger, checks.SHARED_NODES)
    calls = calls.at(random.permutation(np.flatnonzero(right)))
    found = calls.run()

    others, expected = on_tie_lines(calls, found, random)
    ledger.enter("feed on a tie line", others.line, judge_tie_lines(others, others.run(), expected))
    round_trips(calls.at(slice(ROUND_TRIPS)), judge_flashes, ledger, "flash")

    # A vapour fraction may be met twice, so any stable state that has it is right.
    boiling = np.flatnonzero((found.vapor_fraction > 0) & (found.vapor_fraction < 1))
    for key, some in (("T", boiling[:VAPOR_FRACTIONS]), ("p", boiling[-VAPOR_FRACTIONS:])):
        given = {key: calls.given[key][some], "vapor_fraction": found.vapor_fraction[some]}
        again = Calls(mixture, "flash", calls.z[some], given)
        findings = judge_flashes(again, again.run(), checks.OWN_NODES)
        ledger.enter("flash at a vapour fraction", again.line, findings)

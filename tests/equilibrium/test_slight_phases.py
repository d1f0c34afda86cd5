"""Feeds whose second phase is barely there."""

import numpy as np
import pytest
from sweep.judge import Judge

import orthobar as ob

pytestmark = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")


@pytest.mark.parametrize("model", ["pc-saft", "peng-robinson"])
@pytest.mark.parametrize(
    ("names", "z", "T"),
    [
        (["n-decane", "carbon monoxide"], [0.988, 0.012], 228.0),
        (["n-octane", "nitrogen"], [0.77, 0.23], 250.0),
        (["n-octane", "nitrogen", "isobutane"], [0.48, 0.27, 0.25], 480.0),
    ],
)
def test_a_feed_barely_below_its_bubble_pressure_has_a_little_vapour(model, names, z, T):
    model, depth = ob.model(model, names), np.geomspace(1e-8, 1e-4, 200)
    bubble = model.bubble_point(z, T)
    found = model.flash(z, T, bubble.p * (1 - depth))
    assert (found.n_phases == 2).all()
    assert np.abs(found.compositions[:, 0] - bubble.y).max() < 1e-3


@pytest.mark.parametrize("trace", [1e-4, 1e-3, 5e-3, 0.05, 0.5])
@pytest.mark.parametrize("names", [["ethylene", "n-hexane"], ["n-decane", "propane"]])
def test_a_feed_between_its_dew_and_bubble_points_splits_close_to_the_critical_point(names, trace):
    model, z = ob.PCSAFT(names), [trace, 1 - trace]
    T = model.critical_point(z).T * (1 - np.geomspace(1e-5, 1e-2, 16))[:, None]
    dew, bubble = model.dew_point(z, T).p, model.bubble_point(z, T).p
    inside = dew + (bubble - dew) * np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    assert (model.flash(z, T, inside).n_phases == 2).all()


@pytest.mark.parametrize(
    ("names", "kij", "z", "T", "p"),
    [
        (["benzene", "n-decane"], -0.0017663621, 0.90552735, 582.44691248, 5221546.9163),
        (["n-octane", "toluene"], 0.0010338036, 0.28892822476, 594.98613627, 4107457.1005),
        (["n-heptane", "benzene"], -0.0031604736, 0.40831830844, 560.86576613, 4303783.1992),
        (["carbon dioxide", "isobutane"], 0.0014277694, 0.93644567246, 327.1085997, 7630808.9526),
    ],
)
def test_a_second_well_that_substitution_strides_over_is_found(names, kij, z, T, p):
    model = ob.PCSAFT(names, kij=kij)
    first = z + np.linspace(-0.1, 0.05, 1501)
    x = np.column_stack([first, 1 - first])
    ln_f = np.log(x) + Judge(model).at_pressure(T, p, x).ln_phi
    assert (x * (ln_f - ln_f[1000])).sum(axis=-1).min() < -1e-6
    assert not model.is_stable(x[1000], T, p)
    assert model.flash(x[1000], T, p).n_phases == 2

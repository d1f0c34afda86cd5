"""Feeds on which a phase is easily missed, or invented."""

import numpy as np
import pytest

import orthobar as ob


def test_a_liquid_that_splits_has_no_bubble_point():
    model = ob.PCSAFT(["acetonitrile", "n-octane"], kij=0.0)
    with pytest.raises(ob.NoSolutionError, match="further phase"):
        model.bubble_point([0.2, 0.8], T=360.0)
    # FeOs has the three phases at 129,077 Pa.
    either_side = model.flash([0.2, 0.8], T=360.0, p=[129_070.0, 129_085.0])
    assert either_side.vapor_fraction[0] > 0
    assert either_side.vapor_fraction[1] == 0
    assert either_side.n_phases[1] == 2


@pytest.mark.parametrize("count", [5, 17, 40])
def test_more_phases_than_a_result_holds_are_refused(count):
    fluids = [{"Tc": 500.0 + 3 * i, "pc": 3e6, "acentric_factor": 0.3} for i in range(count)]
    model = ob.PengRobinson(fluids, kij=0.5 * (1 - np.eye(count)))
    with pytest.raises(ob.NoSolutionError, match="more than 4 fluid phases"):
        model.flash(np.ones(count), T=300.0, p=1e6)

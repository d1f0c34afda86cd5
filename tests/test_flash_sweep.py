"""A slice of the random flashes of bench/suites/flash_sweep.py, and the same feeds in a cubic."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import orthobar as ob

SWEEP = runpy.run_path(str(Path(__file__).parents[1] / "bench" / "suites" / "_random_flashes.py"))

pytestmark = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")


@pytest.mark.parametrize("model", ["pc-saft", "peng-robinson"])
@pytest.mark.parametrize("seed", range(24))
def test_random_flashes_pass_every_check(seed, model):
    _, verdicts = SWEEP["judge"](SWEEP["feeds"](seed, 50, model))
    failed = {name: np.flatnonzero(~passed).tolist() for name, passed in verdicts.items()}
    assert failed == {name: [] for name in SWEEP["CHECKS"]}


def test_the_scan_finds_a_split_that_was_missed():
    feeds = SWEEP["feeds"](5, 50)
    _, model, z, T, p = feeds
    splits = model.flash(z, T, p).n_phases > 1
    lowest = SWEEP["lowest_distance"](feeds, SWEEP["ln_fugacities"](model, T, p, z), 12)
    assert splits.sum() > 10
    assert np.mean(lowest[splits] < -1e-9) > 0.95


@pytest.mark.parametrize("trace", [1e-4, 1e-3, 5e-3, 0.05, 0.5])
@pytest.mark.parametrize("names", [["ethylene", "n-hexane"], ["n-decane", "propane"]])
def test_a_feed_between_its_dew_and_bubble_points_splits_close_to_the_critical_point(names, trace):
    model, z = ob.PCSAFT(names), [trace, 1 - trace]
    T = model.critical_point(z).T * (1 - np.geomspace(1e-5, 1e-2, 16))[:, None]
    dew, bubble = model.dew_point(z, T).p, model.bubble_point(z, T).p
    inside = dew + (bubble - dew) * np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    assert (model.flash(z, T, inside).n_phases == 2).all()

"""The fluids and the rows of the tables of check values, in the package's terms."""

import pytest

import orthobar as ob
from tables import read_table

R = 8.31446261815324


def by_name(table, column):
    return {row[column]: row for row in read_table(table)}


def sites(donors, acceptors, epsilon_k_ab, **volume):
    return {"donors": donors, "acceptors": acceptors, "epsilon_k_ab": epsilon_k_ab, **volume}


def cases(table, quantity):
    """The inputs and the expected value of each row of a table that lists many quantities."""
    rows = [row for row in read_table(table) if row["quantity"] == quantity]
    assert rows
    for row in rows:
        inputs = dict(item.split("=") for item in row["inputs"].split() if "=" in item)
        yield inputs, pytest.approx(row["value"], rel=row["rel_tol"], abs=0)


def reduced(model, settings=None, **parameters):
    """A pure fluid with sigma = 1 Å and epsilon/k = 1 K."""
    return ob.model(model, {"sigma": 1.0, "epsilon_k": 1.0, **parameters}, **settings or {})


def close(expected, tolerance):
    """To within tolerance times the larger of 1 and the value."""
    return pytest.approx(expected, rel=tolerance, abs=tolerance)


SQUARE_WELL = {
    name: {
        "segments": row["m"],
        "sigma": row["sigma_A"],
        "epsilon_k": row["epsilon_K"],
        "well_range": row["lambda"],
        **sites(row["donors"], row["acceptors"], row["epsilon_ab_K"], volume_ab=row["K_ab_A3"]),
    }
    for name, row in by_name("saft_vr_parameters", "fluid").items()
}
DIPOLAR_HARD_SPHERE = {
    (row["fluid"], row["route"]): {
        "covolume": row["b_m3_mol"],
        "a_critical": row["a_c_Pa_m6_mol2"],
        "Tc": row["Tc_K"],
        "dipole": row["mu_D"],
        "kappa": 0.1,
        "alpha": row["alpha"],
        "beta": row["beta"],
    }
    for row in read_table("dipolar_hard_sphere_parameters")
}
DEITERS = {
    name: {"t_star": row["Tstar_K"], "covolume": row["b_cm3_mol"] * 1e-6}
    for name, row in by_name("deiters_parameters", "species").items()
}

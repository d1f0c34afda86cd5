"""``orthobar fit``, and the tables of ``--input``."""

import json

import numpy as np
import pytest

import orthobar as ob
from test_cli import run, run_json  # noqa: F401

# ruff: noqa: F811


def write_saturation(path, model, T):
    curve = model.saturation(T)
    rows = np.column_stack([T - 273.15, curve.p / 1e5, curve.rho_liquid / 1e3])
    np.savetxt(path, rows, delimiter=",", header="T (degC),p (bar),rho_liquid (mol/l)")


def test_fit_shows_progress_and_writes_a_model_file_that_replaces_none(run, tmp_path):
    truth = ob.PCSAFT("propane").replace(sigma=3.5)
    write_saturation(tmp_path / "data.csv", truth, np.linspace(200, 350, 8))
    out, err = run("fit data.csv --fluid propane --model pc-saft --plot misses.svg")
    assert "evaluation 1," in err
    assert "propane-pc-saft.json" in out
    model = ob.load(tmp_path / "propane-pc-saft.json")
    assert model.parameters["sigma"] == pytest.approx(3.5, rel=1e-8)
    assert json.loads(model.to_json())["notes"]["fit"]["files"] == ["data.csv"]
    assert (tmp_path / "misses.svg").exists()
    assert "propane-pc-saft-2.json" in run("fit data.csv --model propane-pc-saft.json").out
    assert "holds the data" in run("fit data.csv --fluid propane -o data.csv", status=1).err


def test_a_fluid_without_parameters_starts_from_its_critical_constants(run, run_json, tmp_path):
    truth = {"segments": 3.1, "sigma": 3.6, "epsilon_k": 250.0}
    write_saturation(tmp_path / "data.csv", ob.PCSAFT(truth), np.linspace(300, 500, 8))
    assert "Tc and pc" in run("fit data.csv --fluid mine", status=1).err
    found = run_json("fit data.csv --fluid mine --critical 540K,35bar,0.3 --molar-mass 90")
    assert {row["parameter"]: row["value"] for row in found["parameters"]} == pytest.approx(truth)
    found = run_json("fit data.csv --fluid n-hexane -m yukawa --range :150C --properties p")
    assert [(row["property"], row["points"]) for row in found["deviations"]] == [("p", 5)]


def test_fit_of_a_binary_within_bounds(run, tmp_path):
    point = ob.PCSAFT(["methane", "n-decane"], kij=0.05).bubble_point([0.2, 0.8], T=350.0)
    (tmp_path / "vle.csv").write_text(f"T_K,p_Pa,x_CH4\n350,{point.p},0.2\n")
    line = "fit vle.csv --fluid n-decane --fluid methane -o out.json"
    run(line, "--parameters", "kij(methane, n-decane)")
    assert ob.load(tmp_path / "out.json").parameters["kij"][0][1] == pytest.approx(0.05)
    assert "warning: kij is on its bound of 0.04" in run(line + " --bound kij=:0.04").err


def test_state_reads_a_table_and_names_the_line_of_a_failure(run, run_json, tmp_path):
    path = tmp_path / "states.csv"
    path.write_text("States\nT (°C);p (bar)\n25,5;1\n\n150;1\n", encoding="cp1252")
    states = run_json("state water --input states.csv")["states"]
    assert [each["phase"] for each in states] == ["liquid", "vapor"]
    assert states[0]["rho"] == pytest.approx(ob.BondedDipolar("water").density(298.65, 1e5))
    assert "given both" in run("state water --input states.csv -p 1bar", status=1).err
    path.write_text("T (K),w_NH3\n300,1\n\n-5,0\n")
    assert (
        "states.csv, line 4: T must be"
        in run("state water ammonia -i states.csv -p 20bar", status=1).err
    )
    path.write_text("T (K),x_NH3\n300,1\n310,0.25\n")
    states = run_json("state water ammonia -i states.csv -p 20bar")["states"]
    assert [(each["x(water)"], each["p"]) for each in states] == [(0, 2e6), (0.75, 2e6)]

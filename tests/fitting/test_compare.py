"""``orthobar compare``."""

import csv
import io
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx  # noqa: PT013

import orthobar as ob
from orthobar._cli import main
from orthobar._fitting import ranking as _ranking
from orthobar._plots import ranking

PAGE = (Path(__file__).parents[2] / "docs" / "choosing-a-model.md").read_text(encoding="utf-8")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        found = main(["compare", *line.split()])
        captured = capsys.readouterr()
        assert found == status, captured.err
        return captured

    return run


def ranked(run, line):
    document = json.loads(run(f"{line} --format json").out, parse_constant=pytest.fail)
    return {row["model"]: row for row in document["ranking"]}


def write(name, model, T):
    curve = model.saturation(T)
    table = np.transpose([T, curve.p, curve.rho_liquid])
    header = "T [K],p [Pa],rho_liquid [mol/m3]"
    np.savetxt(name, table, delimiter=",", header=header, comments="")


def test_every_model_of_water_is_ranked_against_its_reference_equation(run):
    found = ranked(run, "H2O")
    assert set(found) == set(ob.models()) - {"deiters", "exp6", "reference"}
    assert next(iter(found)) == "bonded-dipolar"
    scores = [row["score"] for row in found.values()]
    assert scores == sorted(scores)

    T = np.linspace(273.16, 0.99 * 647.096, 40)
    ratio = ob.PCSAFT("water").saturation(T).rho_liquid / PropsSI("Dmolar", "T", T, "Q", 0, "Water")
    assert found["pc-saft"]["rho_liquid"] == approx(100 * np.mean(abs(ratio - 1)), rel=1e-6)
    assert (found["ideal-gas"]["missing"], found["ideal-gas"]["p"]) == (160, None)


def test_the_model_that_made_a_file_comes_first(run):
    write("made.csv", ob.SAFTVRSquareWell("water", parameter_set="W3"), np.linspace(300, 600, 7))
    _, best, second, *_ = csv.reader(
        io.StringIO(run("water --data made.csv --all-sets -f csv").out)
    )
    assert best[:3] == ["1", "saft-vr-square-well", "W3"]
    assert float(best[3]) < 1e-8 < 0.1 < float(second[3])


def test_points_above_a_critical_temperature_count_against_a_model(run):
    # Peng-Robinson is exact where it has values, up to its critical temperature of 647.096 K.
    write("cold.csv", ob.PengRobinson("water"), np.linspace(500, 640, 6))
    write("hot.csv", ob.PCSAFT("water"), np.array([650.0, 655.0]))
    found = ranked(run, "water --data cold.csv --data hot.csv --properties p")
    cubic = found["peng-robinson"]
    assert (cubic["missing"], cubic["missing(p)"]) == (2, 2)
    assert [cubic["p"], cubic["score"]] == approx([0, 100 * 2 / 8], abs=1e-8)
    assert found["pc-saft"]["rank"] < cubic["rank"]


def test_a_missing_point_never_scores_better_than_a_bad_one():
    data = ob.Dataset.saturation([300.0, 400.0], p=[1.0, 1.0])

    def score(deviation):
        return _ranking.Entry(ob.IdealGas("water"), "", data, (np.array([2.0, deviation]),)).score

    assert score(50.0) == 26
    assert score(-700.0) == score(np.nan) == 51


def test_the_reference_states_fill_the_range_asked_for(run):
    data = json.loads(run("nitrogen --range 300:600 -f json").out)["data"]
    assert [row["property"] for row in data] == ["rho", "cp", "speed_of_sound"]
    assert {(row["points"], row["T_min"], row["T_max"]) for row in data} == {(60, 305, 600)}


def test_the_table_and_the_plot(run, tmp_path):
    out, err = run("methane --range 100K:180K --properties p,rho_liquid --plot methane.png")
    assert err == ""
    title, heading, *_ = out.splitlines()
    assert title.startswith("methane against its reference equation")
    assert heading.split() == ["rank", "model", "set", "score", "missing", "p", "rho_liquid"]
    assert (tmp_path / "methane.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_shows_missing_points_and_takes_every_kind_of_data():
    data = ob.Dataset.saturation([150.0, 500.0], p=[1e6, 1e6]) + ob.Dataset.virial(300.0, -4e-5)
    entries = _ranking.rank("methane", data + ob.Dataset.critical_point(T=190.6))
    figure = ranking.draw(entries, "$a$")
    figure.savefig(io.BytesIO())
    crosses = [line.get_xdata() for line in figure.axes[1].lines if line.get_marker() == "x"]
    assert len(crosses) == len(entries)
    assert all(500.0 in each for each in crosses)


def test_there_are_complete_data_for_all_but_three_fluids():
    lacking = []
    for fluid in ob.fluids():
        try:
            counts = ob.Dataset.reference(fluid).counts
        except ob.InputError:
            lacking.append(fluid)
        else:
            assert counts["p"] == counts["enthalpy_of_vaporization"] == 40, fluid
            assert counts["rho"] == counts["cp"] >= 25, fluid
    assert lacking == ["1-propanol", "acetonitrile", "chloroform"]


def test_coolprop_is_not_needed(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    assert next(iter(ranked(run, "argon"))) == "pc-saft"
    assert "--data" in run("chloroform", status=1).err
    write("argon.csv", ob.PCSAFT("argon"), np.array([90.0, 120.0]))
    assert next(iter(ranked(run, "argon --data argon.csv"))) == "pc-saft"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("watr", "did you mean 'water'"),
        ("acetonitrile", "no reference equation for acetonitrile"),
        ("water --data absent.csv", "cannot read"),
        ("water --range 2000:3000", "no data lie in that range"),
        ("water --properties viscosity", "unknown property"),
        ("water --plot plot.txt", "cannot draw"),
        ("water --sheet first", "--data"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(line, status=1).err


def test_the_page_on_choosing_a_model_names_the_best_for_each_fluid():
    rows = re.findall(r"^\| (.+) \| `(.+)` \| (.+) to (.+) \|$", PAGE, re.MULTILINE)
    hydrocarbons = [f for f in ob.fluids() if re.fullmatch(r"C\d*H\d+", ob.fluid(f).formula)]
    named = []
    for fluids, model, low, high in rows:
        text = fluids.replace(f"the {len(hydrocarbons)} hydrocarbons", ", ".join(hydrocarbons))
        named += (names := text.removesuffix(", when cold").split(", "))
        best = [_ranking.rank(name, ob.Dataset.reference(name))[0] for name in names]
        assert {each.model.name for each in best} == {model}
        scores = [each.score for each in best]
        assert [min(scores), max(scores)] == approx([float(low), float(high)], abs=0.06)
    assert set(ob.fluids()) - set(named) == {"1-propanol", "acetonitrile", "chloroform"}


def test_the_page_on_choosing_a_model_has_the_measured_ranking(run):
    for fluid in ("water", "ammonia"):
        section = PAGE.split(f"## {fluid.title()}\n")[1].split("\n## ")[0]
        rows = [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("| `")]
        found = ranked(run, fluid)
        assert [row[0].strip(" `") for row in rows] == list(found)[:-1]  # all but the ideal gas
        keys = ("score", "missing", "p", "rho_liquid", "rho_vapor", "enthalpy_of_vaporization")
        for row, measured in zip(rows, found.values(), strict=False):
            expected = [measured[key] for key in (*keys, "rho", "cp", "speed_of_sound")]
            assert list(map(float, row[1:])) == approx(expected, rel=0.05)

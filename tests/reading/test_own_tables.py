"""The tables of states and of equilibria that the command line writes are read back."""

import csv
import io

import numpy as np
import pytest
from reading_files import file, kinds

import orthobar as ob
from orthobar._cli import main

GAS = "methane propane -m peng-robinson"


@pytest.fixture
def write(capsys, tmp_path):
    """Runs a command, and gives its CSV as a file and as columns of text."""

    def write(line, *more):
        status = main([*line.split(), *map(str, more), "--format", "csv"])
        out, write.err = capsys.readouterr()
        assert status == 0, write.err
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.csv").write_text(out, "utf-8")
        header, *rows = csv.reader(io.StringIO(out))
        return path, dict(zip(header, zip(*rows, strict=True), strict=True))

    return write


def numbers(cells):
    return [float(each) for each in cells]


def test_a_stored_saturation_table():
    data = ob.read_data(file("15a"), "water")
    assert {each.property: each.values[0] for each in data.series} == {
        "p": 610.6910014214195,
        "rho_liquid": 55497.78539604105,
        "rho_vapor": 0.269015925164877,
        "enthalpy_of_vaporization": 45117.952279864825,
    }
    assert ob.read_data(file("15a")).counts == data.counts


def test_a_stored_table_of_states_is_computed_at_its_T_and_p(write):
    _, found = write("state methane propane --input", file("15b"))
    assert [found[key] for key in ("T [K]", "x(methane)")] == [("380.0",), ("0.3",)]
    assert numbers(found["p [Pa]"]) == pytest.approx([1e5], rel=1e-12)
    assert "columns not used: rho [mol/m3]" in write.err
    series = ob.read_data(file("15b"))["rho"]
    assert (series.fluids, *series.values) == (("methane", "propane"), 31.80468581272422)


def test_it_may_be_in_lower_case(write, tmp_path):
    (path := tmp_path / "in.csv").write_text(file("15b").read_text().lower())
    assert write("state methane propane -i", path)[1]["x(methane)"] == ("0.3",)


def test_a_phase_of_a_flash_that_has_lost_its_name_is_refused(write):
    path, _ = write(f"flash {GAS} -x 0.3 -T 280 -p 20bar")
    path.write_text(path.read_text().replace(",liquid,", ",,"))
    with pytest.raises(ob.InputError, match="with no phase_2"):
        ob.read_data(path)


def test_measured_densities_do_not_replace_the_pressure(write, tmp_path):
    (path := tmp_path / "in.csv").write_text("T (K),p (bar),rho (kg/m3)\n300,1,1010\n")
    assert numbers(write("state water -i", path)[1]["p [Pa]"]) == pytest.approx([1e5], rel=1e-6)


def test_two_phases_of_another_model_are_not_computed_at_T_and_p(write, capsys):
    path, _ = write("flash water -T 400 --vapor-fraction 0.3")
    assert main(["flash", "water", "-m", "pc-saft", "-i", str(path)]) == 1
    assert "do not fix two phases" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "states"),
    [
        ("state water", "-T 300 -T 500 -T 700 -p 1bar"),
        ("state water", "-T 380 -p 1bar --phase liquid"),
        ("state water", "-T 500 --rho 20000"),
        (f"state {GAS}", "-x 0.3 -T 380 -p 1bar -p 5bar"),
        ("flash water", "-T 400 --vapor-fraction 0.3 --vapor-fraction 0.9"),
        ("flash water", "-T 300 -T 400 -p 1bar"),
        (f"flash {GAS}", "-x 0.3 -T 200 -T 280 -T 380 -p 20bar"),
    ],
)
def test_states_give_themselves_again(write, command, states):
    path, first = write(f"{command} {states}")
    _, second = write(f"{command} --input", path)
    assert first.keys() == second.keys()
    for key, cells in first.items():
        for a, b in zip(cells, second[key], strict=True):
            assert a == b or float(a) == pytest.approx(float(b), rel=1e-6), key


@pytest.mark.parametrize(
    ("line", "model", "expected"),
    [
        ("saturation water -n 5 --to 600", "water", {"p", "rho_liquid", "rho_vapor"}),
        ("state water -T 300 -T 500 -T 700 -p 1bar", "water", {"rho", "cp", "speed_of_sound"}),
        ("state water -T 380 -p 1bar --phase liquid", "water", {"rho", "cp"}),
        ("flash water -T 400 --vapor-fraction 0.3", "water", {"p", "rho_liquid", "rho_vapor"}),
        (f"state {GAS} -x 0.3 -T 380 -p 1bar", None, {"rho", "cv"}),
        (f"flash {GAS} -x 0.3 -T 200 -T 280 -T 380 -p 20bar", None, {"rho", "p", "y"}),
        (f"binary {GAS} -T 180", None, {"p", "y"}),
    ],
)
def test_a_model_does_not_deviate_from_its_own_table(write, line, model, expected):
    data = ob.read_data(write(line)[0], model)
    model = ob.BondedDipolar(model) if model else ob.PengRobinson(["methane", "propane"])
    deviations = ob.deviations(model, data)
    assert expected <= deviations.keys()
    assert max(deviations.values()) < 1e-5


def test_an_envelope_has_bubble_and_dew_points_of_one_composition(write):
    path, written = write(f"envelope {GAS} -x 0.3")
    data = ob.read_data(path)
    assert kinds(data) == [("bubble", "p"), ("bubble", "y"), ("dew", "p"), ("dew", "x")]
    assert data.counts["p"] == written["stable"].count("True")
    assert np.concatenate([each.x[:, 0] for each in data.series]) == pytest.approx(0.3)


def test_a_critical_point_is_a_state(write):
    path, written = write("critical propane -m peng-robinson")
    series = ob.read_data(path, "propane")["rho"]
    assert [*series.T, *series.values] == numbers(written["T [K]"] + written["rho [mol/m3]"])


def test_a_chemical_equilibrium_is_read_at_its_final_composition(write):
    species = "nitrogen hydrogen ammonia -m peng-robinson"
    path, written = write(f"equilibrium {species} --feed 1,3,0 -T 700 -p 200bar")
    assert list(ob.read_data(path)["rho"].x[:, 2]) == pytest.approx(numbers(written["x(ammonia)"]))
    _, state = write(f"state {species} -i", path)
    assert numbers(state["rho [mol/m3]"]) == pytest.approx(numbers(written["rho_1 [mol/m3]"]))
    assert list(ob.read_data(path)["rho"].values) == numbers(written["rho_1 [mol/m3]"])


def test_the_list_of_fluids_gives_the_constants_of_one(write):
    with pytest.warns(UserWarning, match="not used"):
        data = ob.read_data(write("fluids")[0], "water")
    assert [*data["Tc"].values, *data["pc"].values] == pytest.approx([647.096, 22.064e6])


def test_names_with_commas_and_brackets(write, tmp_path):
    names = ["1,2-dichloroethane", "R1234ze(E)", "model oil"]
    chain = {"segments": 2.5, "sigma": 3.5, "epsilon_k": 250.0}
    ob.PCSAFT([{"name": name} | chain for name in names]).save(model := tmp_path / "own.json")
    path, first = write("state -x 0.2 -x 0.3 -x 0.5 -T 500 -p 1bar -m", model)
    assert write("state -i", path, "-m", model)[1].keys() == first.keys()
    series = ob.read_data(path)["rho"]
    assert (list(series.fluids), *series.x[0]) == (names, 0.2, 0.3, 0.5)

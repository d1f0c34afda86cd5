"""A record applies to the set that it names, and a set that needs a term we lack is refused."""

import json
import math

import pytest
from reading_files import files

import orthobar as ob


@pytest.fixture
def read(tmp_path):
    def read(contents, fluids, **options):
        paths = [tmp_path / f"file{k}" for k in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content if isinstance(content, str) else json.dumps(content))
        return ob.read_parameters(paths, fluids, **options)

    return read


def texts(number):
    return [path.read_text() for path in files(number)]


def table(title, *lines):
    return "\n".join(["Clapeyron Database File", title, *lines, ""])


def kij(model):
    return model.parameters["kij"][0][1] if "kij" in model.parameters else 0.0


def test_water_whose_sigma_depends_on_T_is_refused():
    for model in (None, "pc-saft"):
        with pytest.raises(ob.InputError, match="'water08' needs a sigma that depends on T"):
            ob.read_parameters(files("04"), "water08", model=model)


def test_that_water_is_known_under_any_name_and_in_either_format(read):
    assoc, like = (text.replace("water08", "water") for text in texts("04"))
    chain = {"m": 1.2047, "sigma": 2.7927, "epsilon_k": 353.95}
    for contents in (
        [like.replace("my water with T-dependent sigma, ", ""), assoc],
        [like.replace("2.7927", "2.81"), assoc],
        [[{"identifier": {"name": "water"}, **chain}]],
    ):
        with pytest.raises(ob.InputError, match="depends on T"):
            read(contents, "water")
    hexane = read([like + "hexane,86.18,3.0576,3.7983,236.77,0,0\n", assoc], "hexane")
    assert hexane.parameters["sigma"] == 3.7983


@pytest.mark.parametrize(
    "title", ["sPCSAFT", "CP-PCSAFT", "pharmaPCSAFT", "SAFTVRMie", "SAFT-VR-SW"]
)
def test_a_table_of_another_model_is_not_read_as_its_neighbours_say(read, title):
    pairs, like = texts("08")
    with pytest.raises(ob.InputError, match="different models"):
        read([like.replace("PCSAFT", title), pairs], "methane")


def test_a_binary_record_of_another_set_of_the_fluid_is_not_used():
    with pytest.warns(UserWarning, match="no binary record for water_2B"):
        model = ob.read_parameters(files("05"), ["water_2B", "hexane"])
    assert kij(model) == 0
    # FeOs gives 14.4 MPa.
    assert model.pressure(400.0, 12000.0, [0.5, 0.5]) == pytest.approx(14.4e6, abs=0.05e6)
    assert kij(ob.read_parameters(files("05"), ["water_4C", "hexane"])) == 0.12


def pair(own, named):
    pures, binary = map(json.loads, texts("05"))
    pures[0]["identifier"]["name"], binary[0]["id1"]["name"] = own, named
    return [[pures[0], pures[2]], binary], [own, "hexane"]


@pytest.mark.parametrize(
    ("own", "named"),
    [
        ("water_2B", "water_4C"),
        ("water_2B", "water"),
        ("water", "water (4C)"),
        ("water A", "water B"),
    ],
)
def test_nor_is_it_when_that_set_is_absent(read, own, named):
    with pytest.warns(UserWarning, match="no binary record"):
        assert kij(read(*pair(own, named))) == 0


def test_a_binary_record_may_spell_the_fluid_otherwise(read):
    assert kij(read(*pair("water", "H2O"))) == kij(read(*pair("water_2B", None))) == 0.12
    with pytest.warns(UserWarning, match="CAS numbers agree, but not the names"):
        assert kij(read(*pair("water", "aqua"))) == 0.12


def test_a_row_for_a_site_that_the_molecule_lacks_is_skipped():
    found = ob.read_parameters(files("06"), ["acetone", "water"]).parameters
    assert (found["donors"], found["acceptors"]) == ((1, 1), (0, 1))
    assert found["epsilon_k_ab_ij"][0][1] == 1555


def test_so_is_one_of_a_pure_fluid_but_not_a_misspelt_site(read):
    assoc, like = texts("06")
    own = assoc + "acetone,a,acetone,b,1000,0.1\n"
    assert not read([like.replace("2.88,1,0", "2.88,1,"), own], "acetone").parameters[
        "epsilon_k_ab"
    ]
    with pytest.raises(ob.InputError, match=r"line 5.*only a donor with an acceptor"):
        read([like, assoc.replace("acetone,a", "acetone,c")], ["acetone", "water"])


def test_a_table_of_molar_masses_fills_in_and_refines(read):
    for paths in (files("07"), files("07")[::-1]):
        masses = ob.read_parameters(paths, ["methane", "ethane"]).parameters["molar_mass"]
        assert masses == pytest.approx([0.01604, 0.03007])
    like, masses = texts("07")
    refined = read([like.replace("ethane,,", "ethane,30,"), masses], "ethane")
    assert refined.parameters["molar_mass"] == pytest.approx(0.03007)
    with pytest.raises(ob.InputError, match="another file gives another value"):
        read([like, masses.replace("16.04", "20.07")], "methane")


def test_an_exported_model_gives_kij_by_its_unlike_epsilon(read):
    assert kij(ob.read_parameters(files("08"), ["methane", "butane"])) == pytest.approx(0.022, 1e-3)
    pairs, like = texts("08")
    with pytest.raises(ob.InputError, match=r"column 'sigma'.*only the mean of the two, 3\.7"):
        read([like, pairs.replace("3.7", "3.75")], ["methane", "butane"])
    with pytest.raises(ob.InputError, match=r"column 'epsilon'.*that k gives"):
        read([like, pairs.replace("sigma", "k").replace("3.7", "0.05")], ["methane", "butane"])


def test_an_exported_square_well(read):
    title = "own_SAFTVRSW{BasicIdeal} unlike Parameters"
    lines = "species1,species2,sigma,lambda,epsilon", "ethane,methane,3.73,1.44654,200"
    model = read([*texts("07"), table(title, *lines)], ["methane", "ethane"])
    assert kij(model) == pytest.approx(1 - 200 / math.sqrt(168.8 * 241.8))
    with pytest.raises(ob.InputError, match="column 'lambda'"):
        read([*texts("07"), table(title, *lines).replace("1.44654", "1.5")], ["methane", "ethane"])


def test_an_exported_cubic_repeats_its_constants_as_a_and_b(read):
    like = table(
        "PR like", "species,a,b,Tc,Pc,Mw", "methane,0.24958,2.6801e-5,190.564,4599200,16.04"
    )
    alpha = table("PRAlpha like", "species,acentricfactor", "methane,0.011")
    assert read([like, alpha], "methane", model="peng-robinson").parameters["Tc"] == 190.564
    with pytest.raises(ob.InputError, match=r"column 'a'.*that of srk"):
        read([like, alpha], "methane", model="srk")


def test_points_that_may_set_off_thousands_are_refused_among_decimal_commas(read):
    assoc, like = texts("06")
    assoc = assoc.replace(",", ";").replace("0.353", "0,353")
    assert read([like, assoc], "water").parameters["epsilon_k_ab"] == 2195
    with pytest.raises(ob.InputError, match=r"line 4.*'2\.195' is ambiguous"):
        read([like, assoc.replace("2195", "2.195")], "water")


def test_a_full_stop_after_a_name_does_not_lose_its_pair(read):
    pairs, like = texts("08")
    model = read([like, pairs.replace("methane,", "methane.,")], ["methane", "butane"])
    assert kij(model) == pytest.approx(0.022, 1e-3)

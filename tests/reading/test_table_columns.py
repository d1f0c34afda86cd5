"""Ordinary headings and cells are read as their authors meant them."""

import openpyxl
import pytest
from reading_files import SPIRIT, WATER, file, kinds, read  # noqa: F401

import orthobar as ob

# ruff: noqa: F811


def test_cells_shown_as_percentages():
    data = ob.read_data(file("03"), SPIRIT)
    assert data["p"].x[0, 0] == pytest.approx(0.085)
    assert data["y"].values[0, 0] == pytest.approx(0.43)


def sheet(path, heading, value, number_format):
    book = openpyxl.Workbook()
    book.active.append(["T (K)", "p (kPa)", heading])
    book.active.append([360, 101.3, value])
    book.active["C2"].number_format = number_format
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("heading", "value", "number_format"),
    [
        ("x1 (mol%)", 0.12345, "0%"),
        ("x1", 0.12345, "0.00%"),
        ("x1 (mol%)", 12.345, "0.0"),
        ("x1 (mol%)", 12.345, '0.0" %"'),
        ("x1", 12.345, r"0.0\%"),
        ("x1", 0.12345, "0.000_%"),
        ("x1", "12.345 %", "@"),
    ],
)
def test_a_number_format_is_heeded(tmp_path, heading, value, number_format):
    path = sheet(tmp_path / "data.xlsx", heading, value, number_format)
    assert ob.read_data(path, SPIRIT)["p"].x[0, 0] == pytest.approx(0.12345)


@pytest.mark.parametrize(("number_format", "shown"), [("#,##0,", "thousands"), ("0%", "%")])
def test_a_format_that_scales_a_quantity_is_refused(tmp_path, number_format, shown):
    with pytest.raises(ob.InputError, match=f"line 2, column 3.*{shown}"):
        ob.read_data(sheet(tmp_path / "data.xlsx", "rho (mol/l)", 55000, number_format), "water")
    plain = sheet(tmp_path / "data.xlsx", "rho (mol/m3)", 55000, "#,##0.0")
    assert ob.read_data(plain, "water")["rho"].values == [55000]


def test_percentages_as_a_spreadsheet_saves_them_as_text(read):
    data = read("T (K);p (kPa);x1 (mol%);y1\n360;101;8,5%;43 %\n", SPIRIT)
    assert (data["y"].x[0, 0], data["y"].values[0, 0]) == pytest.approx((0.085, 0.43))


def test_fractions_under_a_heading_of_percentages_warn(read):
    with pytest.warns(UserWarning, match=r"column 3.*no value is above 1"):
        data = read("T (K),p (kPa),x1 (mol%)\n360,101,0.085\n354,101,0.36\n", SPIRIT)
    assert data["p"].x[:, 0] == pytest.approx([0.00085, 0.0036])


@pytest.mark.parametrize("number", ["13a", "13b"])
def test_brackets_after_x_and_y(number):
    data = ob.read_data(file(number), SPIRIT)
    assert kinds(data) == [("bubble", "p"), ("bubble", "y")]
    assert data["y"].x[:, 0] == pytest.approx([0.085, 0.36])
    assert data["y"].values[:, 0] == pytest.approx([0.43, 0.61])


@pytest.mark.parametrize(
    "headings",
    [
        "x1 (ethanol);y1 (ethanol)",
        "x [ethanol] (mol/mol);y [ethanol] (mol/mol)",
        "x (ethanol, exp);y (ethanol, exp)",
        "mole fraction (liquid);mole fraction (vapor)",
        "x_ethanol_liq;x_ethanol_vap",
        "liquid molar fraction of ethanol;vapour molar fraction of ethanol",
    ],
)
def test_more_headings_of_compositions(read, headings):
    series = read(f"T (K);p (kPa);{headings}\n360;101.3;0.085;0.43\n", SPIRIT)["y"]
    assert (series.x[0, 0], series.values[0, 0]) == pytest.approx((0.085, 0.43))


@pytest.mark.parametrize("word", ["exp", "experimental", "meas", "molar", "total", "liq"])
@pytest.mark.parametrize(
    "form", ["{0}_{2} ({1})", "{0} ({2}) [{1}]", "{0} [{1}] {2}", "{2} {0}/({1})"]
)
def test_a_qualifier_is_understood_on_every_heading(read, form, word):
    columns = [
        ("T", "K"),
        ("p", "bar"),
        ("x1", "mol%"),
        ("d", "mol/l"),
        ("u", "m/s"),
        ("cp", "J/mol/K"),
    ]
    header = ";".join(form.format(*column, word) for column in columns)
    data = read(f"{header}\n300;1;20;37;1600;95\n", SPIRIT)
    found = {each.property: each.values[0] for each in data.series}
    assert found == {"rho": 37000, "speed_of_sound": 1600, "cp": 95}
    assert (*data["cp"].T, *data["cp"].p, data["cp"].x[0, 0]) == pytest.approx((300, 1e5, 0.2))


def test_a_column_that_was_not_asked_for_needs_no_unit():
    data = ob.read_data(file("14"), "water", properties=["p"])
    assert data.counts == {"p": 2}
    assert data["p"].values == pytest.approx([3170, 101400])
    assert any("Enthalpy of Vaporization" in note and "no unit" in note for note in data.notes)
    with pytest.raises(ob.InputError, match="no unit"):
        ob.read_data(file("14"), "water")


@pytest.mark.parametrize(
    ("content", "fluid", "wanted", "value"),
    [
        ("T (K),p (bar),rho (mol/l),cp (J/mol/K)\n300,1,55,see text\n", "water", "rho", 55000),
        ("T (K),p_sat (bar),rho_l (kg/m3)\n300,1,800\n", "my solvent", "p", 1e5),
        ("T (K),p_sat,rho_l (mol/l)\n300,1,55\n", "water", "rho_liquid", 55000),
        ("T (K),p_sat (bar),rho (mol/l)\n373,1,53\n", "water", "p", 1e5),
        ("T (K),p (bar),x1,y1\n360,1,0.085,43\n", SPIRIT, "p", 1e5),
    ],
)
def test_no_fault_of_a_spare_column_refuses_a_table(read, content, fluid, wanted, value):
    assert read(content, fluid, properties=[wanted])[wanted].values == [value]
    with pytest.raises(ob.InputError):
        read(content, fluid)


def test_a_quantity_in_two_units_must_agree(read):
    header = "T (°C),T (K),p (MPa),rho (kg/m3),rho (mol/l)\n"
    data = read(header + "25,298.15,0.1,997.05,55.345\n50,323.15,0.1,988.03,\n")
    assert data["rho"].values == pytest.approx([55345, 988.03 / WATER], rel=1e-12)
    with pytest.raises(ob.InputError, match=r"line 2, column 4.*must agree"):
        read(header + "25,298.15,0.1,1104.4,55.345\n")
    with pytest.raises(ob.InputError, match=r"column 4.*keep one"):
        read("T (K),p (MPa),rho (mol/l),rho_exp (mol/l)\n300,0.1,55.3,55.4\n")

"""Tables and ThermoML give the numbers that they hold, or an error that says where and why."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading_files import WATER, read  # noqa: F401

import orthobar as ob

# ruff: noqa: F811

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")

HEADER = ["T (°C)", "p (kPa)", "rho_liquid (kg/m³)"]
ROWS = [["25.5", "3.2656", "996.87"], ["100", "101.418", "958.35"], ["300", "8587.9", "712.14"]]


def table(delimiter=",", header=HEADER, rows=ROWS, end="\n"):
    return "".join(delimiter.join(row) + end for row in (header, *rows))


def assert_is_the_table(data):
    assert data.counts == {"p": 3, "rho_liquid": 3}
    np.testing.assert_allclose(data["p"].T, [298.65, 373.15, 573.15], rtol=1e-14)
    np.testing.assert_allclose(data["p"].values, [3265.6, 101418, 8587900], rtol=1e-14)
    np.testing.assert_allclose(data["rho_liquid"].values * WATER, [996.87, 958.35, 712.14], 1e-14)


FORMS = {
    "clean": table(),
    "byte-order mark": table().encode("utf-8-sig"),
    "UTF-16": table("\t", end="\r\n").encode("utf-16"),
    "unmarked UTF-16": table().encode("utf-16-be"),
    "Windows code page": table(";").encode("cp1252"),
    "decimal commas": table(";").replace(".", ","),
    "decimal commas and tabs": table("\t").replace(".", ","),
    "quoted decimal commas": table(rows=[[f'"{c}"' for c in row] for row in ROWS]).replace(
        ".", ","
    ),
    "thousands": table(";").replace(".", ",").replace("8587,9", "8.587,9"),
    "quoted thousands": table().replace("8587.9", '"8,587.9"'),
    "spaced thousands": table().replace("8587.9", "8\u202f587.9"),
    "upper case": table().upper(),
    "lower case": table().lower(),
    "title": "Temperature, pressure and density of water\n2024,,\n\n" + table(),
    "Excel's delimiter line": "sep=;\n" + table(";"),
    "blank rows": table(end="\n\n,,\n"),
    "old Mac line ends": table(end="\r"),
    "doubled line ends": table(end="\r\r\n"),
    "spaces": table("   "),
    "padding": table(" , "),
    "commented header": "# " + table(" ", ["T/°C", "p/kPa", "rho_l/(kg/m3)"]),
    "comment among rows": table().replace("\n100", '\n# a "remark, here\n100'),
    "footer": table() + "\nSource: steam tables\n",
    "trailing delimiters": table(end=",\n"),
    "leading empty column": table(header=["", *HEADER], rows=[["", *row] for row in ROWS]),
    "row of units": "T,p,rho_liquid\n" + table(header=["°C", "kPa", "kg/m3"]),
    "underscores": table(header=["T_C", "p_kPa", "rho_liq_kg_m3"]),
    "as in a journal": table(";", ["t / °C", "Vapour pressure, kPa", "ρ′/(kg·m⁻³)"]),
    "exponents": table().replace("8587.9", "8.5879D+03").replace("3.2656", "+32.656E-1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_however_it_is_saved(read, form):
    assert_is_the_table(read(FORMS[form]))


@pytest.mark.parametrize(
    ("heading", "value", "name", "expected"),
    [
        ("rho (mol/l)", 2, "rho", 2000),
        ("Density (g/ml)", 1, "rho", 1000 / WATER),
        ("Density (lb-mole/ft3)", 1, "rho", 16018.463),
        ("Volume (cm3/mol)", 20, "rho", 50000),
        ("Cp (J/mol*K)", 75, "cp", 75),
        ("cp / kJ kg-1 K-1", 4, "cp", 4000 * WATER),
        ("CP (J/K/MOL)", 75, "cp", 75),
        ("Cv (Btu/lbm*R)", 1, "cv", 4186.8 * WATER),
        ("w (ft/s)", 1000, "speed_of_sound", 304.8),
        ("B / cm3 mol-1", -500, "B", -5e-4),
        ("C (cm6/mol2)", 1000, "C", 1e-9),
        ("ΔHvap (kcal/mol)", 10, "enthalpy_of_vaporization", 41840),
        ("Pc (psia)", 1, "pc", 6894.7573),
        ("rho (nanomol/mm^3)", 3, "rho", 3),
    ],
)
def test_units(read, heading, value, name, expected):
    data = read(f"T (K);p (bar);{heading}\n300;1;{value}\n")
    assert data[name].values == pytest.approx([expected], rel=1e-7)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table(header=["T", *HEADER[1:]]), r"line 1, column 1 \('T'\): no unit"),
        (table().replace("kPa", "furlong"), r"line 1, column 2.*not a unit of pressure"),
        (table().replace("kPa", "barg"), r"column 2.*gauge"),
        (table().replace("kPa", "10^5 Pa"), r"column 2.*not a unit"),
        (table().replace("101.418", "1O1"), r"line 3, column 2.*cannot read '1O1'"),
        (table().replace("101.418", "1_000"), r"line 3, column 2.*cannot read"),
        (table().replace("101.418", "inf"), r"line 3, column 2.*cannot read"),
        (table().replace("100,", "#DIV/0!,"), r"line 3, column 1.*cannot read '#DIV/0!'"),
        (table().replace("101.418", "-1"), r"line 3, column 2.*positive"),
        (table().replace("100,", ","), r"line 3, column 1.*needs its T"),
        (table().replace(".", ","), r"line 2: 6 cells under 3 headings: decimal commas"),
        (table(";").replace("3.2656", "3,2656"), r"line 2, column 2.*ambiguous"),
        ("T (K)\tp (Pa)\n300\t3,537\n", r"line 2, column 2.*ambiguous"),
        ("T (K);p (Pa)\n300,5;3.537\n", r"line 2, column 2.*ambiguous"),
        (table().replace("\n100", "\nammonia\n100"), r"line 3: text among the rows"),
        (table().replace("100", '"100'), r"line 3: cannot split"),
        (table(header=[*HEADER[:2], "P (bar)"]), r"column 3.*same quantity as column 2"),
        ("T (K),rho (mol/l)\n300,55\n", r"line 1: which phase"),
        ("T (K),p (bar),rho_l (mol/l)\n300,1,55\n320,1,54\n", r"'saturation' or 'single-phase'"),
        ("T (K),p (bar),x_NH3\n300,1,0.5\n", r"column 3.*only one fluid"),
        (table(rows=[]), r"no rows"),
        ("1,2\n3,4\n", r"no header"),
        ("", r"no header"),
        (b"\xd0\xcf\x11\xe0abc", r"old or encrypted Excel"),
        (b"PK\x03\x04abc", r"not a readable .xlsx"),
        (b"\x89PNG\0\0abc\1\2\3\4\5\6", r"not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_place(read, content, message):
    with pytest.raises(ob.InputError, match=r"data\.csv.*" + message):
        read(content)


def test_an_option_settles_what_is_ambiguous(read):
    content = "T (K)\tp (Pa)\n300\t3,537\n"
    assert read(content, decimal=",")["p"].values == [3.537]
    assert read(content, decimal=".")["p"].values == [3537]
    content = "T (K),p (bar),rho_l (mol/l)\n300,1,55\n320,1,54\n"
    assert read(content, kind="single-phase")["rho"].phase == "liquid"
    with pytest.raises(ob.InputError, match="by mass"):
        read(table(), fluid="unobtainium")
    assert_is_the_table(read(table(), fluid="unobtainium", molar_mass=WATER))


def test_nothing_is_left_out_silently(read):
    data = read(table().replace("3.2656", "").replace("712.14", "undefined"))
    assert data.counts == {"p": 2, "rho_liquid": 2}
    assert sum("no value in 1 rows" in note for note in data.notes) == 2
    with pytest.warns(UserWarning, match="not used: 'presure"):
        assert read(table().replace("p (", "presure (")).counts == {"rho_liquid": 3}


def test_a_table_of_several_fluids(read):
    content = "fluid,T (K),p (bar),weight\nH2O,373,1,2\nammonia,300,10.6,1\n"
    assert read(content, "NH3")["p"].values == pytest.approx([1.06e6])
    assert read(content)["p"].weights == [2]
    with pytest.raises(ob.InputError, match="choose a fluid from H2O, ammonia"):
        read(content, None)


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("x_NH3", 0.25),
        ("x(water)", 0.75),
        ("x2", 0.25),
        ("x_ammonia (mol%)", 25),
        ("w_NH3", 0.23961),
    ],
)
def test_compositions_are_mole_fractions_in_the_order_of_the_fluids(read, heading, value):
    series = read(f"T_K,p_bar,{heading}\n300,1,{value}\n", ["water", "ammonia"])["p"]
    assert series.kind == "bubble"
    np.testing.assert_allclose(series.x, [[0.75, 0.25]], rtol=3e-5)


def test_a_row_without_its_liquid_is_a_dew_point(read):
    data = read("T_K,p_bar,x1,y1\n300,1,0.2,0.9\n300,2,,0.8\n", None)
    assert [(each.kind, each.property, each.x[0, 0]) for each in data.series] == [
        ("bubble", "p", 0.2),
        ("bubble", "y", 0.2),
        ("dew", "p", 0.8),
    ]


@pytest.mark.parametrize("end", ["", "\t"], ids=["as downloaded", "as a spreadsheet saves it"])
def test_the_short_vapour_rows_of_the_webbook(read, end):
    header = "Temperature (K)\tPressure (MPa)\tDensity (mol/l)\tSurf. Tension (N/m)\tPhase\n"
    liquid = "300\t0.0035\t55.3\t0.07\tliquid\n400\t0.2458\t52.04\t0.05\tliquid\n"
    data = read(
        f"{header}{liquid}300\t0.0035\t0.0014\tvapor{end}\n400\t0.2458\t0.076\tvapor{end}\n"
    )
    assert data.counts == {"p": 2, "rho_liquid": 2, "rho_vapor": 2}
    assert data["rho_vapor"].values == pytest.approx([1.4, 76])


def test_an_isotherm_of_the_webbook_is_not_taken_for_saturation(read):
    rows = ["400\t0.1\t0.03\tvapor", "400\t0.2458\t0.076\tvapor", "400\t0.2458\t52.04\tliquid"]
    data = read("Temperature (K)\tPressure (MPa)\tDensity (mol/l)\tPhase\n" + "\n".join(rows))
    assert {(each.kind, each.phase, len(each)) for each in data.series} == {
        ("single-phase", "liquid", 1),
        ("single-phase", "vapor", 2),
    }


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    book.active.append(["Only a remark on the pressure"])
    sheet = book.create_sheet("Water")
    for row in (["Water"], [], HEADER, *([float(cell) for cell in row] for row in ROWS)):
        sheet.append(row)
    sheet["B4"] = "3,2656"
    book.save(path)
    assert_is_the_table(ob.read_data(path, "water"))

    book.copy_worksheet(sheet)["B5"] = "=B4*31"
    book.save(path)
    assert_is_the_table(ob.read_data(path, "water", sheet="water"))
    with pytest.raises(ob.InputError, match="several sheets"):
        ob.read_data(path, "water")
    with pytest.raises(ob.InputError, match="line 5, column 2: a formula without its value"):
        ob.read_data(path, "water", sheet="Water Copy")


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["2.549,7", "12.051"], [2549.7, 12051]),
        (["2,549.7", "12,051"], [2549.7, 12051]),
        (["2549.7", "12.051"], [2549.7, 12.051]),
        (["２５４９．７", "1"], [2549.7, 1]),
        (["2549,7", "12.051"], None),
    ],
)
def test_a_sheet_tells_its_numbers_from_those_stored_as_text(tmp_path, texts, expected):
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    for row in ["T (K)", "p_sat (Pa)"], [300, 3.266], *zip([500, 600], texts, strict=True):
        book.active.append(row)
    book.save(path)
    if expected is None:
        with pytest.raises(ob.InputError, match=r"line 4, column 2.*'12\.051' is ambiguous"):
            ob.read_data(path)
    else:
        assert ob.read_data(path)["p"].values.tolist() == [3.266, *expected]


def test_a_file_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    with open(path := tmp_path / "large.csv", "wb") as file:
        file.truncate(256 * 2**20 + 1)
    with pytest.raises(ob.InputError, match="256 MiB"):
        ob.read_data(path)
    monkeypatch.setattr("orthobar._reading.sources.LARGEST_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(path := tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/workbook.xml", " " * 2**21)
    with pytest.raises(ob.InputError, match="unpacks to more than"):
        ob.read_data(path)


def test_an_error_far_down_a_long_table_has_its_line(read):
    rows = [[f"{300 + k / 100}", "1"] for k in range(10000)]
    rows[9000][1] = "-1"
    with pytest.raises(ob.InputError, match=r"line 9002, column 2.*'-1'"):
        read(table(header=["T (K)", "p (bar)"], rows=rows))


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300)
@given(st.data())
def test_a_damaged_table_is_read_or_refused(tmp_path_factory, data):
    text = data.draw(st.sampled_from([table(), "T_K;p_bar;x_NH3;y_NH3\n300;1;0,2;0,9\n"]))
    for _ in range(3):
        start = data.draw(st.integers(0, len(text)))
        piece = data.draw(st.text(',;\t\n\r "#.-e9(/xé²', max_size=3))
        text = text[:start] + piece + text[start + data.draw(st.integers(0, 6)) :]
    (path := tmp_path_factory.getbasetemp() / "damaged.csv").write_bytes(text.encode())
    try:
        found = ob.read_data(path, ["water", "ammonia"] if "NH3" in text else "water")
    except ob.InputError as error:
        assert "damaged.csv" in str(error)  # noqa: PT017
    else:
        assert all(np.isfinite(each.values).all() for each in found.series)


def thermoml(components, body):
    compounds = "".join(
        f"<Compound><RegNum><nOrgNum>{k}</nOrgNum></RegNum><sCommonName>{name}</sCommonName></Compound>"
        for k, name in ((1, "water"), (2, "ammonia"))
    )
    listed = "".join(
        f"<Component><RegNum><nOrgNum>{k}</nOrgNum></RegNum></Component>" for k in components
    )
    return (
        '<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
        f"{compounds}<PureOrMixtureData>{listed}{body}</PureOrMixtureData></DataReport>"
    )


def block(variable, value, phases=("Liquid", "Gas")):
    """Vapour pressures of 20 kPa, with the temperature as a constraint or as the variable."""
    return (
        "<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><Group><ePropName>"
        "Vapor or sublimation pressure, kPa</ePropName></Group></PropertyGroup></Property-MethodID>"
        "</Property>"
        + "".join(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases)
        + f"<Variable><nVarNumber>1</nVarNumber>{variable}</Variable><NumValues><VariableValue>"
        f"<nVarNumber>1</nVarNumber><nVarValue>{value}</nVarValue></VariableValue><PropertyValue>"
        "<nPropNumber>1</nPropNumber><nPropValue>20</nPropValue></PropertyValue></NumValues>"
    )


KELVIN = "<eTemperature>Temperature, K</eTemperature>"
TEMPERATURE = f"<VariableID><VariableType>{KELVIN}</VariableType></VariableID>"


def test_thermoml_vapour_pressures_are_told_from_sublimation(read):
    series = read(thermoml([1], block(TEMPERATURE, 333)))["p"]
    assert (series.kind, *series.T, *series.values) == ("saturation", 333, 2e4)
    with pytest.raises(ob.InputError, match="crystal"), pytest.warns(UserWarning, match="crystal"):
        read(thermoml([1], block(TEMPERATURE, 250, ("Crystal", "Gas"))))


def test_thermoml_bubble_points_by_mass_under_a_constraint(read):
    fraction = (
        "<VariableID><VariableType><eComponentComposition>Mass fraction</eComponentComposition>"
        "</VariableType><RegNum><nOrgNum>2</nOrgNum></RegNum></VariableID>"
        "<VarPhaseID><eVarPhase>Liquid</eVarPhase></VarPhaseID>"
    )
    constraint = (
        f"<Constraint><ConstraintID><ConstraintType>{KELVIN}</ConstraintType></ConstraintID>"
        "<nConstraintValue>290</nConstraintValue></Constraint>"
    )
    series = read(thermoml([1, 2], constraint + block(fraction, 0.23961)), ["NH3", "H2O"])["p"]
    assert (series.kind, *series.T, *series.values) == ("bubble", 290, 2e4)
    np.testing.assert_allclose(series.x, [[0.25, 0.75]], rtol=3e-5)


def test_xml_entities_are_never_expanded(read):
    document = '<!DOCTYPE DataReport [<!ENTITY t "333">]>' + thermoml(
        [1], block(TEMPERATURE, "&t;")
    )
    with pytest.raises(ob.InputError, match="entities"):
        read(document)
    with pytest.raises(ob.InputError, match=r"line 3, column \d+: not well-formed"):
        read("\n\n<DataReport><a></DataReport>")


@needs_samples
def test_both_layouts_of_the_webbook():
    wide = ob.read_data(SAMPLES / "webbook" / "water_vle_nist.csv", "water")
    long = ob.read_data(SAMPLES / "webbook" / "Argon_sat_NIST.txt", "argon")
    names = ["p", "rho_liquid", "rho_vapor", "enthalpy_of_vaporization"]
    assert (wide.counts, long.counts) == (dict.fromkeys(names, 38), dict.fromkeys(names, 134))
    first = [each.values[0] for each in wide.series]
    assert first == pytest.approx([698.45, 55502, 0.30567, 45115 - 139.79])
    assert long["rho_vapor"].values[-1] == pytest.approx(420.66 / 0.039948)
    sound = ob.read_data(
        SAMPLES / "webbook" / "Argon_sat_NIST.txt", "Ar", properties=["speed_of_sound_vapor"]
    )
    assert sound["speed_of_sound_vapor"].values[-1] == 152.07


@needs_samples
def test_a_record_of_the_thermoml_archive():
    path = SAMPLES / "thermoml" / "j.jct.2004.09.022.xml"
    data = ob.read_data(path, "water")
    assert (*data["p"].T, *data["p"].values, *data["rho"].p) == (373.2, 101325, 101325)
    assert data["rho"].values == pytest.approx([999.9 / WATER])
    assert any("Refractive index" in note for note in data.notes)
    by_formula = ob.read_data(path, "butyric acid")["rho"].values
    assert by_formula == pytest.approx([957.6 / 0.088106], rel=1e-5)
    with pytest.raises(ob.InputError, match=r"choose a fluid.*water, butanoic acid"):
        ob.read_data(path)

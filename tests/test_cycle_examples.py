"""The examples of cycles, against textbook values and their own balances."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def test_the_ideal_reheat_cycle_is_that_of_the_steam_tables():
    CoolProp = pytest.importorskip("CoolProp.CoolProp")
    example = run("rankine_cycle")
    states = example["cycle"](1.0)

    def at(output, *given):
        return CoolProp.PropsSI(output, *given, "Water")

    live, reheated = ([at(each, "T", 873.15, "P", p) for each in "HS"] for p in (15e6, 4e6))
    condensate = [at(each, "P", 1e4, "Q", 0) for each in "HS"]
    heat = live[0] - at("H", "P", 15e6, "S", condensate[1])
    heat += reheated[0] - at("H", "P", 4e6, "S", live[1])
    work = heat - at("H", "P", 1e4, "S", reheated[1]) + condensate[0]
    assert example["heat_and_work"](states) == pytest.approx((heat, work), rel=5e-3)
    assert example["work"] < 0.9 * work


def test_the_chiller_conserves_energy_and_is_worse_than_carnots():
    example = run("absorption_chiller")
    assert sum(example["duties"].values()) == pytest.approx(0.0, abs=1e-3)
    cold, ambient, hot = (example[name] for name in ("EVAPORATOR", "AMBIENT", "GENERATOR"))
    assert 0.4 < example["performance"] < 0.6 < (1 - ambient / hot) * cold / (ambient - cold)


def test_the_tank_is_full_at_about_the_real_gass_density():
    CoolProp = pytest.importorskip("CoolProp.CoolProp")
    gas = run("hydrogen_tank")["gas"]
    assert gas.p[-1] == pytest.approx(70e6)
    assert 300 < gas.T[-1] < 358
    real = CoolProp.PropsSI("D", "T", gas.T[-1], "P", 70e6, "Hydrogen")
    assert gas.mass_density[-1] == pytest.approx(real, rel=0.03)

"""A steam power plant with one stage of reheat: its states, its work and its efficiency.

Run as ``python examples/rankine_cycle.py``.
"""

import orthobar as ob

BOILER, REHEATER, CONDENSER = 15e6, 4e6, 1e4  # Pa
LIVE_STEAM = 873.15  # K
EFFICIENCY = 0.88  # of the turbines and the pump

steam = ob.BondedDipolar("water").with_zero("steam")


def turbine(inlet: ob.Flash, p: float, efficiency: float) -> ob.Flash:
    ideal = steam.flash(p=p, s_mass=inlet.s_mass)
    return steam.flash(p=p, h_mass=inlet.h_mass + efficiency * (ideal.h_mass - inlet.h_mass))


def cycle(efficiency: float) -> dict[str, ob.Flash]:
    condensate = steam.flash(p=CONDENSER, quality=0.0)
    live = steam.flash(T=LIVE_STEAM, p=BOILER)
    reheated = steam.flash(T=LIVE_STEAM, p=REHEATER)
    return {
        "condensate": condensate,
        "feed water": turbine(condensate, BOILER, 1 / efficiency),  # a pump needs more than ideal
        "live steam": live,
        "cold reheat": turbine(live, REHEATER, efficiency),
        "hot reheat": reheated,
        "exhaust": turbine(reheated, CONDENSER, efficiency),
    }


def heat_and_work(states: dict[str, ob.Flash]) -> tuple[float, float]:
    """In J/kg."""
    h = {name: state.h_mass for name, state in states.items()}
    heat = h["live steam"] - h["feed water"] + h["hot reheat"] - h["cold reheat"]
    return heat, heat - (h["exhaust"] - h["condensate"])


states = cycle(EFFICIENCY)
print(f"{'':12} {'T/°C':>7} {'p/bar':>7} {'h/(kJ/kg)':>10} {'s/(kJ/(kg K))':>14} {'quality':>8}")
for name, state in states.items():
    print(
        f"{name:12} {state.T - 273.15:7.1f} {state.p / 1e5:7.2f} {state.h_mass / 1e3:10.1f} "
        f"{state.s_mass / 1e3:14.4f} {state.quality:8.3f}"
    )
heat, work = heat_and_work(states)
print(f"net work {work / 1e3:.0f} kJ/kg, efficiency {work / heat:.1%}")

"""A single-effect ammonia-water absorption chiller, with a rectifier and a solution heat exchanger.

Run as ``python examples/absorption_chiller.py``.
"""

import orthobar as ob

EVAPORATOR, AMBIENT, GENERATOR = 263.15, 308.15, 393.15  # K
PURITY = 0.998  # the share of ammonia in the mass of the refrigerant
EXCHANGER = 0.8  # its effectiveness
COOLING = 100e3  # W

brine = ob.BondedDipolar(["ammonia", "water"])


def mix(ammonia: float) -> object:
    return ob.by_mass({"ammonia": ammonia, "water": 1 - ammonia})


def boiling_liquid(T: float, p: float) -> ob.State:
    """At given T and p, a binary that has two phases has them whatever its feed."""
    split = brine.flash([mix(share / 20) for share in range(1, 20)], T=T, p=p)
    x = split.compositions[split.n_phases == 2][0, 1]
    return brine.state(T, p=p, x=x, phase="liquid")


# The refrigerant sets both pressures. It leaves the evaporator with its water still liquid.
refrigerant = mix(PURITY)
condensed = brine.flash(refrigerant, T=AMBIENT, quality=0.0)
evaporated = brine.flash(refrigerant, T=EVAPORATOR, quality=0.98)
high, low = condensed.p, evaporated.p
rectified = brine.flash(refrigerant, p=high, quality=1.0)

# The solution is rich in ammonia as it leaves the absorber, and poor as it leaves the generator.
rich, poor = boiling_liquid(AMBIENT, low), boiling_liquid(GENERATOR, high)
w_rich, w_poor = rich.mass_fractions[0], poor.mass_fractions[0]
flow = COOLING / (evaporated.h_mass - condensed.h_mass)  # kg/s; the valve keeps h
rich_flow = flow * (PURITY - w_poor) / (w_rich - w_poor)
poor_flow = rich_flow - flow

pumped = brine.flash(rich.x, p=high, s_mass=rich.s_mass)
cooled = brine.flash(poor.x, T=GENERATOR - EXCHANGER * (GENERATOR - pumped.T), p=high)
recovered = poor_flow * (poor.h_mass - cooled.h_mass)
preheated = brine.flash(rich.x, p=high, h_mass=pumped.h_mass + recovered / rich_flow)

# The rectifier condenses water out of the vapour of the rich solution, and sends it back.
boiling = brine.bubble_point(rich.x, p=high)
vapor, reflux = boiling.vapor, boiling.liquid
w_vapor = vapor.mass_fractions[0]
reflux_flow = flow * (PURITY - w_vapor) / (w_vapor - w_rich)
carried_up = (flow + reflux_flow) * vapor.h_mass - reflux_flow * reflux.h_mass

duties = {  # W, into the machine
    "evaporator": COOLING,
    "generator": carried_up + poor_flow * poor.h_mass - rich_flow * preheated.h_mass,
    "pump": rich_flow * (pumped.h_mass - rich.h_mass),
    "rectifier": flow * rectified.h_mass - carried_up,
    "condenser": flow * (condensed.h_mass - rectified.h_mass),
    "absorber": rich_flow * rich.h_mass - flow * evaporated.h_mass - poor_flow * cooled.h_mass,
}
performance = COOLING / duties["generator"]

print(f"{low / 1e5:.2f} and {high / 1e5:.2f} bar; solutions of {w_rich:.1%} and {w_poor:.1%}")
for name, duty in duties.items():
    print(f"{name:11} {duty / 1e3:8.1f} kW")
print(f"coefficient of performance {performance:.3f}")

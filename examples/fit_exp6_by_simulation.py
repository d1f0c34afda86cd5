"""Repeat the fit by which de Souza and Deiters (1999) found the exp-6 parameters of ammonia.

They matched simulations at 323 K to the density at 9500 bar, the density of the saturated liquid
and the vapour pressure. This takes about a minute.
"""

import orthobar as ob

PRINTED = {"epsilon_k": 292.5, "r_min": 3.834, "alpha": 10.7}

molar_mass = ob.fluid("ammonia").molar_mass
guess = ob.mc.Exp6({"name": "ammonia", "epsilon_k": 270.0, "r_min": 3.7, "alpha": 12.0})
fit = ob.mc.fit_exp6(
    guess,
    T=323.0,
    p_sat=20.33e5,
    rho_liquid=562.9 / molar_mass,
    p_dense=9500e5,
    rho_dense=811.7 / molar_mass,
    n=400,
    equilibration=2000,
    cycles=8000,
    seed=1,
)

print(f"after {fit.iterations} iterations:")
for key, printed in PRINTED.items():
    value, error = fit.potential.parameters[key], fit.standard_errors[key]
    print(f"  {key:<10} {value:8.3f} +/- {error:<6.3f}  (printed: {printed})")

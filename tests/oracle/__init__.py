"""Every model written a second time, in mpmath, from the equations and not from the C++.

`ORACLES[model](components, kij, options, T, rho, x)` is A_res/nRT at mpmath's working precision.
T is in K and rho in mol/m3; `components` holds one dict of parameters per component, in the
package's units; `kij` is a square nested list; `x` sums to one. Any number may be an mpf.

The functions continue analytically to slightly negative densities and mole fractions, so central
differences also work at rho = 0 and at x_i = 0.
"""

from . import (
    bonded_dipolar,
    cubic,
    deiters,
    dipolar_hard_sphere,
    dipolar_square_well,
    exp6,
    fmsa_square_well,
    mean_field_square_well,
    pc_saft,
    reference,
    saft_vr_square_well,
    yukawa,
)

ORACLES = {
    "bonded-dipolar": bonded_dipolar.residual_helmholtz,
    "deiters": deiters.residual_helmholtz,
    "dipolar-hard-sphere": dipolar_hard_sphere.residual_helmholtz,
    "dipolar-square-well": dipolar_square_well.residual_helmholtz,
    "exp6": exp6.residual_helmholtz,
    "fmsa-square-well": fmsa_square_well.residual_helmholtz,
    "mean-field-square-well": mean_field_square_well.residual_helmholtz,
    "pc-saft": pc_saft.residual_helmholtz,
    "peng-robinson": cubic.peng_robinson,
    "reference": reference.residual_helmholtz,
    "saft-vr-square-well": saft_vr_square_well.residual_helmholtz,
    "srk": cubic.soave_redlich_kwong,
    "yukawa": yukawa.residual_helmholtz,
}

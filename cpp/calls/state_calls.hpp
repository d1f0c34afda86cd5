#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/density/density.hpp"

// Calls on one homogeneous phase. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// T, p, x -> rho
Call density(const Fluid& fluid, Phase phase);

/// T, rho, x -> T, rho, p, and for a mixture x
Call state_at_density(const Fluid& fluid);
/// T, p, x -> the same
Call state_at_pressure(const Fluid& fluid, Phase phase);

// The rest take the T, rho, p and x of such a state, and do not warn again.

/// -> Z, compressibility, expansivity, residual enthalpy
Call mechanical_properties(const Fluid& fluid);
/// -> u, h, s, g, cv, cp, Joule-Thomson coefficient
Call caloric_properties(const Fluid& fluid);
Call speed_of_sound(const Fluid& fluid);
Call mass_density(const Fluid& fluid);
/// -> a vector over the components
Call ln_fugacity_coefficients(const Fluid& fluid);
/// -> a matrix: components by (donors, acceptors)
Call unbonded_sites(const Fluid& fluid);

}  // namespace orthobar::calls

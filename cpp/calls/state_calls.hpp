#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/density/density.hpp"

// Calls on one homogeneous phase. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// T, p, x -> rho
Call density(const Fluid& fluid, Phase phase);

/// T, rho, x -> a state
Call state_at_density(const Fluid& fluid);
/// T, mass density, x -> a state
Call state_at_mass_density(const Fluid& fluid);
/// T, p, x -> a state
Call state_at_pressure(const Fluid& fluid, Phase phase);

/// The work of `density`, for a block whose inputs are T and p.
void checked_density(const Fluid& fluid, Phase phase, const Block& block, Lanes& rho);

}  // namespace orthobar::calls

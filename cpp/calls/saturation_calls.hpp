#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"

// Phase equilibrium of a pure fluid. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// T -> T, p, rho_liquid, rho_vapor
Call saturation_at_temperature(const Fluid& fluid);
/// p -> the same
Call saturation_at_pressure(const Fluid& fluid);
/// T -> T, rho_liquid, rho_vapor, p_liquid, p_vapor
Call spinodal(const Fluid& fluid);
/// x -> T, rho, p, and for a mixture x
Call critical_point(const Fluid& fluid);

}  // namespace orthobar::calls

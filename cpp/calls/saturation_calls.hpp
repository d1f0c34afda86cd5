#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"

// Phase equilibrium of a pure fluid. layouts.hpp has the outputs.

namespace orthobar::calls {

Call saturation_at_temperature(const Fluid& fluid);
Call saturation_at_pressure(const Fluid& fluid);
/// At given T.
Call spinodal(const Fluid& fluid);
/// A state, from x alone.
Call critical_point(const Fluid& fluid);

}  // namespace orthobar::calls

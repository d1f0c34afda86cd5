#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"

// Derivatives with respect to composition. Both take the T, rho, p and x of a state.

namespace orthobar::calls {

/// -> d ln(phi)/dT at fixed p; d ln(phi)/dp; the matrix d ln(phi_i)/dn_j for one mole at fixed T
/// and p; partial molar volumes
Call fugacity_derivatives(const Fluid& fluid);

/// -> partial molar enthalpies, partial molar entropies, chemical potentials
Call partial_caloric_properties(const Fluid& fluid);

}  // namespace orthobar::calls

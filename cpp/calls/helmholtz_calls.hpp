#pragma once

#include "calls/call.hpp"
#include "calls/fluid.hpp"

// Calls that evaluate the model and solve nothing. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// T, rho, x -> the terms of a, as a vector
Call contributions(const Fluid& fluid);
/// T, rho, x -> a
Call residual_helmholtz(const Fluid& fluid);
/// T, rho, x -> the partial derivative of a
Call derivative(const Fluid& fluid, int in_T, int in_rho);
/// T, rho, x -> p
Call pressure(const Fluid& fluid);
/// T, x -> B, C or D for order 2, 3 or 4
Call virial(const Fluid& fluid, int order);

/// The pressure of a block whose inputs are T and rho, with the range checked.
void checked_pressure(const Model& model, const Block& block, Lanes& p);

}  // namespace orthobar::calls

#pragma once

#include "fitting/phase_response.hpp"

// Properties with their derivatives in the parameters. States are converged in doubles, and the
// conditions that they meet are then differentiated. The first output of each call has a row for
// each value, in which the derivatives follow it.

namespace orthobar::calls {

/// Which of two coexisting phases is measured; `gap` is the vapour's value less the liquid's.
enum class Side : unsigned char { liquid, vapor, gap };

struct Saturated {
  Measured measured;
  Side side;
};

/// (T, the packing fractions of liquid and vapour) -> the `wanted` properties, and those fractions.
/// For `few` states a trial model is spared its saturation curve: Newton's method starts from the
/// given fractions, which change less with the parameters than densities do, or if they are zero
/// or lead nowhere, from the milestones.
Call saturation_gradient(const Variation& variation, std::span<const Saturated> wanted, bool few);

/// (T, rho, x) -> the property of that phase, held at its pressure.
Call phase_gradient(const Variation& variation, Measured measured);

/// (T, x) -> the second or the third virial coefficient.
Call virial_gradient(const Variation& variation, int order);

/// () -> T, p and rho of the critical point of a pure fluid.
Call critical_gradient(const Variation& variation);

/// (T, rho, rho_incipient, x followed by x_incipient) of a bubble or dew point -> its p and each
/// mole fraction of the incipient phase, held at T and x.
Call boundary_gradient(const Variation& variation);

}  // namespace orthobar::calls

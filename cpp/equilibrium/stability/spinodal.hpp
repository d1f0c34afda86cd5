#pragma once

#include "equilibrium/mixture.hpp"

// The local stability of a phase, after Heidemann and Khalil (1980). A mode is a change of the
// amounts of one mole at fixed T and V: dn_i = sqrt(x_i) mode_i.

namespace orthobar {

/// The Hessian of A/RT by the modes: the unit matrix for an ideal gas, and singular on the
/// spinodal. Also sets psi and Z.
Matrix helmholtz_hessian(Mixture& mixture, double T, MixturePhase& phase);

/// The third derivative of A/RT along a mode. At a critical point it vanishes along the singular
/// one.
double cubic_form(const Mixture& mixture, double T, const MixturePhase& phase, const Vector& mode);

}  // namespace orthobar

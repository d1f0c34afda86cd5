#pragma once

#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"

namespace orthobar {

/// Substitution has no last step that squares its error, so it aims well below the tolerance.
inline constexpr double substitution_tolerance = 2e-13;

/// Accelerated successive substitution from two or more phases whose psi are set, until their ln f
/// differ by less than `tolerance` or Newton's method would be cheaper. Leaves the best state it
/// reached, and returns whether its Gibbs energy is not above `ceiling`.
bool successive_substitution(Mixture& mixture, const Vector& standard, const Vector& feed,
                             double ceiling, double tolerance, PhaseSet& set);

/// From phases at a local minimum of the Gibbs energy and a trial phase below their tangent plane,
/// goes to a lower minimum. False, with the set unchanged, if it does not converge.
bool add_phase(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
               const MixturePhase& trial, PhaseSet& set);

}  // namespace orthobar

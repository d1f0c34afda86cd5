#pragma once

#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"

namespace orthobar {

/// Successive substitution from phases whose psi are set, for as long as it is cheaper than
/// Newton's method and gains fast. Leaves the lowest state it reached, and returns whether its
/// Gibbs energy is not above `ceiling`.
bool successive_substitution(Mixture& mixture, const Vector& standard, const Vector& feed,
                             double ceiling, PhaseSet& set);

/// From phases at a local minimum of the Gibbs energy and a trial phase below their tangent plane,
/// goes to a lower minimum. False, with the set unchanged, if it does not converge.
bool add_phase(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
               const MixturePhase& trial, PhaseSet& set);

}  // namespace orthobar

#pragma once

#include "equilibrium/mixture.hpp"

// Where the stability test starts.

namespace orthobar {

/// Densities of trial phases need not be exact: the step that follows this one is its square.
inline constexpr double rough_density = 1e-6;

/// Each component as a pure liquid, or as what it is instead, with the psi of the others in it. One
/// that has no density is left out. They may be remembered from a T and p close by.
std::span<const MixturePhase> pure_liquids(Mixture& mixture, double T, double p);

/// Near a spinodal or a critical point, compositions on both sides of a phase, along the
/// direction in which its Gibbs energy is flattest. Elsewhere, none.
std::vector<MixturePhase> soft_neighbours(Mixture& mixture, double T, MixturePhase phase);

/// For a phase that is easily compressed, with `slope` as its dP/drho: the other wells of the Gibbs
/// energy over the tangent `plane` that a scan in density shows. Substitution at a fixed pressure
/// can stride over them.
std::vector<MixturePhase> wells_in_density(Mixture& mixture, const PhaseSet& set,
                                           const MixturePhase& phase, double slope,
                                           const Vector& plane);

}  // namespace orthobar

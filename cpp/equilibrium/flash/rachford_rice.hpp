#pragma once

#include <vector>

#include "equilibrium/mixture.hpp"

namespace orthobar {

/// The most phases that a split has at any time on its way.
inline constexpr std::size_t most_trial_phases = 8;

/// One round of successive substitution: shares the feed out among phases whose psi are held
/// fixed, and sets their amounts and x. Phases that get nothing are removed.
///
/// The amounts minimise the convex function of Michelsen (1994), which stands in for the equations
/// of Rachford and Rice for any number of phases.
void rachford_rice(const Vector& feed, std::vector<MixturePhase>& phases);

}  // namespace orthobar

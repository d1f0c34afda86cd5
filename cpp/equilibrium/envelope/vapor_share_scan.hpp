#pragma once

#include "equilibrium/envelope/boundary_problem.hpp"

namespace orthobar {

/// Flashes the feed along the line of a problem, and closes in on its share of vapour between two
/// of them. That works with any number of phases. An ordinary solution comes before a retrograde
/// one.
std::optional<PhaseSet> scan_for_vapor_share(const BoundaryProblem& problem);

}  // namespace orthobar

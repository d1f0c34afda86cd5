#pragma once

#include "equilibrium/envelope/boundary_problem.hpp"

namespace orthobar {

/// Tests the feed for stability along the line of a problem, from the side of the gas, and solves
/// for the boundary wherever the verdict changes. It needs no curve to lead there, but may step
/// over a narrow region. Crossings at the `known` values of the sought variable are passed over.
///
/// Returns false if it saw a boundary with a vapour that it could not solve for.
bool scan_for_crossings(const BoundaryProblem& problem, std::span<const double> known,
                        CrossingVisitor visit);

}  // namespace orthobar

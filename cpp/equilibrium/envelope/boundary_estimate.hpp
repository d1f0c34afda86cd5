#pragma once

#include "equilibrium/envelope/boundary_problem.hpp"

// The quick ways to a crossing. None is sure to find one that exists.

namespace orthobar {

/// Newton's method from a liquid and a vapour that have their psi. Not tested for stability.
std::optional<Crossing> converge_crossing(const BoundaryProblem& problem, const PhaseSet& start);

/// Substitution from Wilson's estimate, then Newton's method. Not tested for stability.
std::optional<Crossing> estimate_crossing(const BoundaryProblem& problem);

/// The same, tested. Where another phase would form first, that phase takes the place of the
/// incipient one. Sets `met_instability` if an answer to the problem failed the test.
std::optional<Crossing> estimate_stable_crossing(const BoundaryProblem& problem,
                                                 bool& met_instability);

}  // namespace orthobar

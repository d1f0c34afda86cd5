#pragma once

#include "equilibrium/envelope/boundary_problem.hpp"

namespace orthobar {

/// The liquid and the vapour, in that order, at a stable bubble or dew point. Throws if there is
/// none on the branch that is asked for.
PhaseSet boundary_point(const BoundaryProblem& problem);

/// The stable phases, two or more, that have the problem's share of vapour. Throws if there are
/// none.
PhaseSet flash_at_vapor_fraction(const BoundaryProblem& problem);

}  // namespace orthobar

#pragma once

#include "calls/each_state.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/flash/specifications.hpp"

// Between the pair that a user gives, on either basis and any zero, and the pair that is solved.

namespace orthobar::calls {

/// The inputs of a call, with their names and ranges. Refuses a pair that fixes no state.
decltype(Call::inputs) inputs_of(Specification given);

/// What a quantity is multiplied by to make it molar, for a feed z. The quality is left as it is.
double molar_factor(const Fluid& fluid, Quantity quantity, std::span<const double> z);

/// Solves for a pair that is molar, but for a quality.
using PairSolver = FunctionRef<PhaseSet(Specification, double first, double second)>;

/// Solves for the inputs of a state. If they are out of range, it fails with the range in the terms
/// in which they were given. With `reacts`, the solver is on the default zero.
std::optional<PhaseSet> solve_given(const Fluid& fluid, Specification given, bool reacts,
                                    const LaneState& state, PairSolver solve);

}  // namespace orthobar::calls

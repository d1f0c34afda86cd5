#pragma once

#include <optional>

#include "equilibrium/mixture.hpp"
#include "math/function_ref.hpp"

// Searches whose every step is itself a solved state.

namespace orthobar {

/// A line of states along a positive variable, with a continuous measure that rises along it.
struct Line {
  /// Throws beyond the model. A state nearby may be null.
  FunctionRef<PhaseSet(double at, const PhaseSet* nearby)> solve;
  FunctionRef<double(const PhaseSet&)> measure;
  double lowest;
  double highest;
  double first_factor;
};

/// The state on the line whose measure is nearest the target, from the state `start` at `at`.
/// A miss below `rounding` is as good as none.
PhaseSet nearest_on(const Line& line, double target, double rounding, double at, PhaseSet start);

/// Walks down from `start` to the first point at which `f` is not positive, or else to where it is
/// least. It looks into each dip of `f` on the way. NaN ends the walk.
double first_below_zero(FunctionRef<double(double)> f, double start, double lowest);

}  // namespace orthobar

#pragma once

#include <optional>

#include "math/function_ref.hpp"

namespace orthobar {

/// A point on the graph of a function.
struct Sample {
  double x;
  double f;
};

/// A zero of `f` between two samples of opposite sign, by the method of Chandrupatla (1997), to
/// `relative * |x| + absolute`. Empty if the signs agree or `f` gives NaN on the way.
std::optional<double> bracketed_root(FunctionRef<double(double)> f, Sample a, Sample b,
                                     double relative = 4e-16, double absolute = 0.0);

}  // namespace orthobar

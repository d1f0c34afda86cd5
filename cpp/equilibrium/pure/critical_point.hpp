#pragma once

#include <optional>
#include <span>

#include "thermo/model.hpp"

namespace orthobar {

struct CriticalPoint {
  double T;
  double rho;
  double p;
};

/// Where the loop of the isotherms of composition x closes: the critical point of a pure fluid.
/// Empty if the model has no such loop at any temperature.
std::optional<CriticalPoint> mechanical_critical_point(const Model& model,
                                                       std::span<const double> x);

}  // namespace orthobar

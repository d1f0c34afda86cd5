#pragma once

#include <cmath>
#include <vector>

#include "thermo/model.hpp"

namespace orthobar {

/// The estimate of Wilson (1969) for a component, from the model's own pure fluid.
struct Volatility {
  double Tc;
  double pc;
  double slope;

  double ln_K(double T, double p) const { return std::log(pc / p) + slope * (1.0 - Tc / T); }
};

std::vector<Volatility> volatilities(const Model& model);

}  // namespace orthobar

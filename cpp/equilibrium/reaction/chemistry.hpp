#pragma once

#include <functional>
#include <span>
#include <vector>

#include "math/linear.hpp"
#include "thermo/substance.hpp"

namespace orthobar {

/// What the species of a model can turn into, and how much they would like to.
struct Chemistry {
  /// Writes the standard Gibbs energy over RT of each species, as an ideal gas at T and 1 bar. Only
  /// differences across reactions matter. Some correlations also depend on p.
  using Thermochemistry = std::function<void(double T, double p, std::span<double> g)>;

  Matrix conserved;                   ///< each row weighs the species in one conserved sum
  Thermochemistry thermochemistry{};  ///< empty for that of the substances' ideal gases
};

/// One row per element, from the formulas, and one per inert, which needs no formula.
Matrix element_balances(std::span<const Substance> substances, std::span<const std::size_t> inerts);

}  // namespace orthobar

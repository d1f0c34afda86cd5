#pragma once

#include <vector>

#include "equilibrium/pure/saturation_march.hpp"

namespace orthobar {

/// The convention of `vapor_fraction` for one phase of a pure fluid, from a table. Above the
/// critical temperature a phase counts as liquid if it is denser than the softest point of its
/// isotherm, for as long as the isotherm softens markedly there.
class SofteningLine {
 public:
  SofteningLine(const Model& model, const SaturationPoint& critical);

  /// For T from the critical temperature up.
  bool is_liquid(double T, double rho) const;

 private:
  double Tc_;
  double end_;                     ///< K
  std::vector<double> densities_;  ///< at even steps of T
};

}  // namespace orthobar

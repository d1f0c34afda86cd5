#pragma once

#include <span>

#include "thermo/model.hpp"
#include "thermo/substance.hpp"

// Derivatives to second order of what all properties of a homogeneous phase are made of.
//
// The variables are T, rho or p, and the amounts of the components, which sum to one here.
// The quantities are rho, p, a, T da/dT, and ln(phi_i Z) for each component; with `substances`,
// then also h_i/RT and s_i/R of each ideal gas at 1 bar.

namespace orthobar {

struct SeriesPoint {
  double T;
  double rho;
  double p;
  std::span<const double> x;
  bool at_pressure;                       ///< whether p is the second variable
  std::span<const Substance> substances;  ///< empty to leave out the ideal gases

  std::size_t variables() const { return 2 + x.size(); }
  std::size_t quantities() const { return 4 + x.size() + 2 * substances.size(); }
};

/// Writes the derivatives of order 0, 1 or 2, with one axis for the quantities and then one for
/// each differentiation. Throws if they do not exist.
void phase_series(const Model& model, const SeriesPoint& point, int order, std::span<double> out);

}  // namespace orthobar

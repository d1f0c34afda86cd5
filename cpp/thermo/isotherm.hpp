#pragma once

#include <cmath>

#include "thermo/model.hpp"

// Solvers work with P = p/RT, in mol/m³, and its density derivatives.

namespace orthobar {

/// dP/drho in one lane, which needs no a[0].
template <std::size_t Size>
double slope_at(const std::array<Lanes, Size>& a, const Lanes& densities, std::size_t lane) {
  const double rho = densities[lane];
  return 1.0 + 2.0 * rho * (a[1][lane] + rho * a[2][lane]);
}

/// A point of an isotherm.
struct IsothermPoint {
  double rho;
  double a;
  double P;
  double slope;  ///< dP/drho

  template <std::size_t Size>
  static IsothermPoint from(const std::array<Lanes, Size>& a, const Lanes& densities,
                            std::size_t lane) {
    const double rho = densities[lane];
    return {.rho = rho,
            .a = a[0][lane],
            .P = rho * (1.0 + rho * a[1][lane]),
            .slope = slope_at(a, densities, lane)};
  }

  /// The molar Gibbs energy over RT at the given P, less a function of T and x. It is stationary
  /// in rho where the pressures agree, so an error in rho enters only squared.
  double gibbs(double at_P) const { return std::log(rho) + a + at_P / rho; }
};

/// The second and third density derivatives of P.
struct Bending {
  double second;
  double third;

  static Bending from(const DensitySeries<4>& a, const Lanes& densities, std::size_t lane) {
    const double rho = densities[lane];
    return {.second = 2.0 * a[1][lane] + rho * (8.0 * a[2][lane] + 6.0 * rho * a[3][lane]),
            .third = 12.0 * a[2][lane] + rho * (36.0 * a[3][lane] + 24.0 * rho * a[4][lane])};
  }
};

/// One point of an isotherm that serves every lane.
inline IsothermPoint point_at(const Isotherms& isotherm, double rho) {
  const Lanes densities = all_lanes(rho);
  DensitySeries<2> a;
  isotherm.series(LaneSet::only(0), densities, a);
  return IsothermPoint::from(a, densities, 0);
}

inline Bending bending_at(const Isotherms& isotherm, double rho) {
  const Lanes densities = all_lanes(rho);
  DensitySeries<4> a;
  isotherm.series(LaneSet::only(0), densities, a);
  return Bending::from(a, densities, 0);
}

}  // namespace orthobar

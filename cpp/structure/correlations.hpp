#pragma once

#include <complex>
#include <span>
#include <vector>

#include "structure/fourier.hpp"

// The structure of a fluid at one state. Lengths are in units of the diameter.

namespace orthobar {

/// g(r), from r h(r) outside the core.
struct RadialDistribution {
  ShellFunction r_h;

  double operator()(double r) const { return r < 1.0 ? 0.0 : 1.0 + r_h(r - 1.0) / r; }
};

class HardSphereStructure {
 public:
  HardSphereStructure(double eta, bool percus_yevick);

  double contact_value() const;
  RadialDistribution radial_distribution() const;
  void structure_factor(std::span<const double> k, std::span<double> S) const;

  /// exp(s) times the Laplace transform of r g(r).
  template <class S>
  S scaled_transform(const S& s) const {
    const auto E = exponential_remainders(s, std::abs(s) < 2.0);
    return spheres_.numerator(1.0 / s) / spheres_.denominator(s, E);
  }

 private:
  RationalTransform<double> spheres_;
};

/// Hard spheres with a square well or Yukawa tails, to first order in b = epsilon/kT.
class FmsaStructure {
 public:
  static FmsaStructure square_well(double eta, double b, double lambda);
  /// The potential is -epsilon times the sum of these, over r.
  static FmsaStructure yukawa(double eta, double b, std::vector<Exponential> tails);

  double contact_value() const;
  RadialDistribution radial_distribution() const;
  double direct_correlation(double r) const;
  void structure_factor(std::span<const double> k, bool resummed, std::span<double> S) const;

 private:
  FmsaStructure(const RationalTransform<double>& spheres, double b, ShellFunction source);

  double first_order_in_core(double r) const;

  RationalTransform<double> spheres_;
  double b_;
  ShellFunction source_;  ///< f(r), as far as it matters
  double well_range_ = 0.0;
  std::vector<Exponential> tails_;
  std::vector<Exponential> exponentials_;  ///< f(r) of the tails
  std::vector<SourceCell> cells_;          ///< f(r) of the well
};

}  // namespace orthobar

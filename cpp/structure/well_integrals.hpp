#pragma once

#include <array>
#include <cstddef>

namespace orthobar {

/// I1, I2 and the first-order contact value of a square well in the FMSA, as Chebyshev series in
/// t = eta/(1 - eta), of which they are entire functions. The range of t starts below zero, for at
/// an end of it the virial coefficients would lose three digits.
struct WellIntegrals {
  static constexpr double centre = 0.875;
  static constexpr double half_width = 1.125;
  static constexpr std::size_t nodes = 64;
  using Series = std::array<std::array<double, nodes>, 3>;

  std::size_t size;  ///< the terms that stand above rounding
  Series value;
  Series by_range;  ///< the derivatives with respect to lambda
};

WellIntegrals tabulate_well_integrals(double lambda);

}  // namespace orthobar

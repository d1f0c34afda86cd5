#pragma once

#include "math/scalar.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// Beyond this correction, Halley's step is no better than Newton's.
inline constexpr double largest_correction = 0.3;

/// Halley's step in density, without its division. `correction` is half of Newton's step times
/// P''/P', and small.
template <Number N>
N halley_step(const N& newton, const N& correction) {
  return newton * (1.0 - correction * (1.0 - 1.5 * correction));
}

/// The step that would reach the pressure if the bulk modulus grew as the eighth power of density,
/// as that of a liquid nearly does (Murnaghan 1944).
template <Number N>
N murnaghan_step(const N& newton, const N& rho) {
  const N stiffening = 1.0 + 8.0 * newton / rho;
  return rho * (sqrt(sqrt(sqrt(select(stiffening > 0.1, stiffening, N(0.1))))) - 1.0);
}

}  // namespace orthobar::inline ORTHOBAR_ISA

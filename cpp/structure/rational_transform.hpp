#pragma once

#include <array>

#include "math/polynomial.hpp"

// The Laplace transform G(s) of r g(r) of hard spheres of unit diameter, in the rational function
// approximation of Yuste and Santos (1991), rearranged so that nothing cancels at small eta or s:
//   exp(s) G(s) = (l0 + l1 s + l2 s²)/(s² D),   D = 1 + alpha s - 12 eta (l0 E3 - l1 E2 + l2 E1).

namespace orthobar::inline ORTHOBAR_ISA {

/// E_n(s), the sum over j of (-s)^j/(j + n)!, for n = 1, 2, 3. `small` says that |s| < 2.
template <class S>
std::array<S, 3> exponential_remainders(const S& s, bool small) {
  if (!small) {
    const S E1 = (1.0 - exp(-s)) / s;
    const S E2 = (1.0 - E1) / s;
    return {E1, E2, (0.5 - E2) / s};
  }
  S series(1.0);
  for (int n = 28; n > 3; --n) series = 1.0 - s * series / static_cast<double>(n);
  const S E3 = series / 6.0;
  const S E2 = 0.5 - s * E3;
  return {1.0 - s * E2, E2, E3};
}

template <Number R>
struct RationalTransform {
  R eta, l0, l1, l2, alpha;

  /// The solution of Wertheim (1963). D is then the factor Q(s) of Baxter (1968).
  static RationalTransform percus_yevick(const R& eta) {
    const R per_void_squared = square(1.0 / (1.0 - eta));
    return {.eta = eta,
            .l0 = (1.0 + 2.0 * eta) * per_void_squared,
            .l1 = (1.0 + 0.5 * eta) * per_void_squared,
            .l2 = R(0.0),
            .alpha = R(0.0)};
  }

  /// With the contact value and the compressibility of Carnahan and Starling.
  static RationalTransform consistent(const R& eta) {
    const R u2 = square(1.0 - eta);
    const R per_void = 1.0 / (1.0 - eta);
    const R per_void_squared = square(per_void);
    const R u_contact = (1.0 - 0.5 * eta) * per_void_squared;
    const R W = polynomial(std::array{1.0, 4.0, 4.0, -4.0, 1.0}, eta);
    const R W_X = polynomial(std::array{4.0 / 3.0, 11.0 / 3.0, -1.0, -4.0 / 3.0, 1.0 / 3.0}, eta);
    // w = w_above/w_below
    const R w_above = square(u2) * (4.0 - eta);
    const R w_below = 6.0 * (W + sqrt(W * (W + W_X)));
    const R d = 1.0 + 2.0 * eta;
    const R scale = d / (u2 * w_below + 6.0 * eta * w_above * (2.0 * u_contact - 1.0));
    const R alpha = w_above * scale;
    return {.eta = eta,
            .l0 = w_below * scale,
            .l1 = (1.0 + 0.5 * eta + alpha * (d - 6.0 * eta * u_contact)) * per_void_squared,
            .l2 = alpha * u_contact * per_void,
            .alpha = alpha};
  }

  R contact_value() const { return alpha > 0.0 ? l2 / alpha : l1; }

  /// (l0 + l1 s + l2 s²)/s², from 1/s.
  template <class S>
  auto numerator(const S& inverse) const {
    return l2 + inverse * (l1 + inverse * l0);
  }

  template <class S>
  auto denominator(const S& s, const std::array<S, 3>& E) const {
    return 1.0 + alpha * s - 12.0 * eta * (l0 * E[2] - l1 * E[1] + l2 * E[0]);
  }
};

}  // namespace orthobar::inline ORTHOBAR_ISA

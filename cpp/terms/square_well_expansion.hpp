#pragma once

#include "terms/hard_spheres.hpp"

// Gil-Villegas, del Río and Benavides (1996): the high-temperature expansion of the square well,
// from the appendix of Benavides and Guevara (2003) with its equations A15 and A17 corrected.

namespace orthobar::inline ORTHOBAR_ISA {

/// The coefficients that depend on the well range alone.
template <Number N>
struct WellShape {
  N shell;  ///< lambda³ - 1
  std::array<N, 3> xi;
  std::array<N, 3> alpha;
  N omega;
  N s;
  N q;

  explicit WellShape(const N& lambda) {
    const auto fit = [&](auto... c) { return polynomial(std::array{c...}, lambda); };
    shell = cube(lambda) - 1.0;
    xi = {fit(0.773853, -0.157937, 0.499370, -0.115220),
          6.0 / pi * (2.0 - lambda) * exp(fit(-5.58961, 2.04530)),
          fit(1.216473, -2.034727, 1.238574, -0.425229)};
    alpha = {fit(187.1418, -335.6845, 185.8528, -34.8731),
             fit(1833.196, -5284.990, 5488.597, -2453.347, 402.468),
             fit(-6185.698, 16431.21, -16084.08, 6886.400, -1091.004)};
    omega = fit(-111.0, -111.0, -75.0, 85.0, -5.0, -5.0) / fit(2.0, 2.0, 2.0);
    s = fit(-211.0, -211.0, 5.0, 293.0, -49.0, -49.0) / fit(6.0, 6.0, 6.0);
    q = fit(4.94876, 0.097245, -12.9126, 7.8632);
  }

  template <Number P>
  explicit WellShape(const WellShape<P>& other)
      : shell(other.shell),
        xi{N(other.xi[0]), N(other.xi[1]), N(other.xi[2])},
        alpha{N(other.alpha[0]), N(other.alpha[1]), N(other.alpha[2])},
        omega(other.omega),
        s(other.s),
        q(other.q) {}
};

template <Number N>
class SquareWellExpansion {
 public:
  /// beta is epsilon/kT.
  SquareWellExpansion(const WellShape<N>& shape, const N& beta) : shape_(shape), beta_(beta) {
    const N t = expm1(beta);
    w_ = t - beta - 0.5 * square(beta);
    triple_ = shape.q * (cube(t) - cube(beta));
  }

  /// beta a1, beta² a2, and all the higher orders.
  template <Number R>
  std::array<R, 3> helmholtz(const R& eta) const {
    const auto series = [&](auto... c) { return polynomial(std::array{c...}, eta); };
    const R void_fraction = 1.0 - eta;
    const R per_void_cubed = 1.0 / cube(void_fraction);
    const R well = -shape_.shell * eta;

    // The exponent m0 + m1 xi + m2 xi² + m3 xi³, over its common factor and without -ln(1 - eta).
    const std::array m{series(7.0, -6.5, 1.5, -1.0 / 3.0), series(-6.0, 3.0, 0.0, 0.5),
                       series(0.0, -0.375, 0.375), series(0.5, 0.5, 0.0, -1.0 / 6.0)};
    const R exponent = eta * per_void_cubed * polynomial(m, polynomial(shape_.xi, eta));
    const R first = 4.0 * beta_ * well * exp(exponent) * square(void_fraction) * per_void_cubed;

    const R K = square(square(void_fraction)) / series(1.0, 4.0, 4.0, -4.0, 1.0);
    const R K2 = square(K);
    const R E = exp(eta * polynomial(shape_.alpha, eta));
    const R second = square(beta_) * well * (2.0 * K2 - shape_.omega * eta * E * per_void_cubed);

    const R rest = well * K2 * (4.0 * w_ + eta * (triple_ * K - 6.0 * shape_.s * w_));
    return {first, second, rest};
  }

 private:
  WellShape<N> shape_;
  N beta_;
  N w_;
  N triple_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA

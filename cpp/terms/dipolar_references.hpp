#pragma once

#include "terms/hard_spheres.hpp"

// What dipoles add to the Helmholtz energy of hard spheres, over NkT, at the reduced dipole m.

namespace orthobar::inline ORTHOBAR_ISA {

/// Bryan and Prausnitz (1987), with d1 reconstructed. The result is linear in the powers of m, so
/// a mixture needs only their means.
template <Number N>
class DdcsDipoles {
 public:
  /// `powers` are m, m², m³ and m⁴.
  explicit DdcsDipoles(const std::array<N, 4>& powers) {
    const auto quartic = [&](double c1, double c2, double c3, double c4) {
      return c1 * powers[0] + c2 * powers[1] + c3 * powers[2] + c4 * powers[3];
    };
    const N d1 = quartic(-0.58289, 2.93359, -4.50362, 0.82530);
    const N d2 = quartic(2.79108, -12.6917, 15.8026, -2.77528);
    d3_ = quartic(2.98994, -13.1452, 14.5664, -2.50544);
    linear_ = d1 + d3_;
    quadratic_ = 0.5 * (d1 + d2 - d3_);
  }

  template <Number R>
  R helmholtz(const Packing<R>& packing) const {
    return packing.t * (linear_ + quadratic_ * packing.t) + d3_ * log1p(-packing.eta);
  }

 private:
  N linear_, quadratic_, d3_;
};

/// The Padé form of Rushbrooke, Stell and Høye (1973), at one packing.
template <Number R>
class SrhDipoles {
 public:
  explicit SrhDipoles(const Packing<R>& packing) {
    const R& eta = packing.eta;
    const R I2 =
        polynomial(std::array{1.0, -0.6910, -1.1690, 0.7510}, eta) * square(1.0 + packing.t);
    second_ = -4.0 / 3.0 * eta * I2;
    ratio_ = 5.0 / 6.0 * eta * polynomial(std::array{1.0, 1.1913, -0.4252}, eta) /
             (polynomial(std::array{1.0, -1.1279, 0.7317}, eta) * I2);
  }

  template <Number N>
  R helmholtz(const N& m_squared) const {
    return square(m_squared) * second_ / (1.0 + m_squared * ratio_);
  }

 private:
  R second_, ratio_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA

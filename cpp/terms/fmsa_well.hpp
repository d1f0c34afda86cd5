#pragma once

#include "structure/well_integrals.hpp"
#include "terms/hard_spheres.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// I1, I2 and the first-order contact value of a square well in the FMSA, at any packing.
template <Number P>
class FmsaWell {
 public:
  explicit FmsaWell(const Parameters<P>& p) {
    const double lambda = p.set().value("well_range", 0);
    const WellIntegrals table = tabulate_well_integrals(lambda);
    const P variation = p("well_range", 0) - lambda;
    size_ = table.size | 1U;
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t n = 0; n < 3; ++n) {
        c_[k][n] = table.value[n][k] + table.by_range[n][k] * variation;
      }
    }
  }

  /// By Clenshaw's rule, the three together so that their steps overlap.
  template <Number R>
  std::array<R, 3> integrals(const Packing<R>& packing) const {
    const R x = (packing.t - WellIntegrals::centre) / WellIntegrals::half_width;
    const R twice = 2.0 * x;
    Clenshaw<R> I1;
    Clenshaw<R> I2;
    Clenshaw<R> g1;
    for (std::size_t k = size_ - 1; k > 0; k -= 2) {
      I1.add(twice, c_[k][0], c_[k - 1][0]);
      I2.add(twice, c_[k][1], c_[k - 1][1]);
      g1.add(twice, c_[k][2], c_[k - 1][2]);
    }
    return {I1.sum(x, c_[0][0]), I2.sum(x, c_[0][1]), g1.sum(x, c_[0][2])};
  }

 private:
  /// Takes two terms at a time, so that its state stays in place.
  template <Number R>
  struct Clenshaw {
    R even{0.0};
    R odd{0.0};

    void add(const R& twice_x, const P& c_even, const P& c_odd) {
      even = twice_x * odd + (c_even - even);
      odd = twice_x * even + (c_odd - odd);
    }
    R sum(const R& x, const P& c0) const { return x * odd + (c0 - even); }
  };

  std::size_t size_;  ///< odd
  std::array<std::array<P, 3>, WellIntegrals::nodes> c_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA

#pragma once

#include "terms/parameters.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// The components that carry a dipole.
inline SmallArray<std::size_t> polar_components(const ParameterSet& set) {
  return indices_where(set.size(), [&](std::size_t i) { return set.value("dipole", i) > 0.0; });
}

/// The pair and triplet sums of Gubbins and Twu (1978) over one or more polar components.
template <Number D>
class DipoleSums {
 public:
  template <class Diameters>
  DipoleSums(const SmallArray<std::size_t>& polar, const Diameters& d)
      : inverse_(polar.size(),
                 [&](std::size_t i, std::size_t j) { return 2.0 / (d[polar[i]] + d[polar[j]]); }),
        inverse_cubed_(polar.size(),
                       [&](std::size_t i, std::size_t j) { return cube(inverse_(i, j)); }) {}

  /// The sum of w_i w_j / d_ij³.
  template <Number N>
  N pairs(const SmallArray<N>& w) const {
    return quadratic_form(inverse_cubed_, w);
  }

  /// The sum of w_i w_j w_k / (d_ij d_ik d_jk).
  template <Number N>
  N triplets(const SmallArray<N>& w) const {
    return sum_over(w.size(), [&](std::size_t i) {
      const SmallArray<N> seen(w.size(), [&](std::size_t j) { return w[j] * inverse_(i, j); });
      return w[i] * quadratic_form(inverse_, seen);
    });
  }

 private:
  PairTable<D> inverse_;
  PairTable<D> inverse_cubed_;
};

/// The Padé form A2/(1 - A3/A2) for A2 = -rho second and A3 = rho² third.
template <Number R>
R dipole_pade(const R& rho, const R& second, const R& third) {
  // Makes third/second zero, not 0/0, where the mixture holds none of its polar components.
  constexpr double negligible = 1e-100;
  return -rho * second / (1.0 + rho * (third / (second + negligible)));
}

}  // namespace orthobar::inline ORTHOBAR_ISA

#pragma once

#include "terms/dipole_sums.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// Larsen, Rasaiah and Stell (1977): point dipoles at the centres of hard spheres.
template <Number N>
class PointDipoles {
 public:
  /// `moments` are in debye, for every component; `mean_cube` is the one-fluid diameter³ in Å³.
  template <Number D, Number P>
  PointDipoles(const SmallArray<std::size_t>& polar, const DipoleSums<D>& sums,
               const SmallArray<P>& moments, const Untaped<N>& inverse_T, Fractions<N> x,
               const N& mean_cube)
      : present_(!polar.empty()), volume_(molecules_per_angstrom3 * mean_cube) {
    if (!present_) return;
    const SmallArray<N> y(polar.size(), [&](std::size_t m) {
      return x[polar[m]] * (inverse_T * (debye_squared * square(moments[polar[m]])));
    });
    second_ = molecules_per_angstrom3 / 6.0 * sums.pairs(y);
    third_ = square(molecules_per_angstrom3) / 54.0 * sums.triplets(y);
  }

  template <Number R>
  R helmholtz(const R& rho) const {
    if (!present_) return R(0.0);
    // As printed in Benavides and Guevara (2003); their tables need these very digits.
    constexpr std::array J2{4.1888, 2.8287, 0.8331, 0.0317, 0.0858, -0.0846};
    constexpr std::array J3{16.4493, 19.8096, 7.4085, -1.0792, -0.9901, -1.0249};
    const R rho_star = volume_ * rho;
    return dipole_pade(rho, second_ * polynomial(J2, rho_star), third_ * polynomial(J3, rho_star));
  }

 private:
  bool present_;
  N volume_;
  N second_{0.0};
  N third_{0.0};
};

}  // namespace orthobar::inline ORTHOBAR_ISA

#pragma once

#include "terms/parameters.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// The packing fraction of 1 mol/m³ of spheres of diameter 1 Å.
inline constexpr double unit_sphere_packing = pi / 6.0 * molecules_per_angstrom3;

/// A packing fraction with t = eta/(1 - eta), in which most hard-sphere results are polynomials.
template <Number R>
struct Packing {
  R eta;
  R t;

  explicit Packing(const R& fraction) : eta(fraction), t(fraction / (1.0 - fraction)) {}
};

/// Carnahan and Starling (1969): residual Helmholtz energy of hard spheres over NkT,
/// eta (4 - 3 eta)/(1 - eta)^2.
template <Number R>
R carnahan_starling(const Packing<R>& packing) {
  return packing.t * (4.0 + packing.t);
}

/// Their contact value, (1 - eta/2)/(1 - eta)^3.
template <Number R>
R carnahan_starling_contact(const Packing<R>& packing) {
  return polynomial(std::array{1.0, 2.5, 2.0, 0.5}, packing.t);
}

/// Boublík (1970) and Mansoori et al. (1971): hard spheres of several sizes. The powers of density
/// are cancelled from the ratios of the moments, so that zero density is an ordinary point.
template <Number N>
class HardSphereMixture {
 public:
  /// `amounts` are spheres of each kind per molecule; diameters are in Å.
  template <class Amounts, class Diameters>
  HardSphereMixture(const Amounts& amounts, const Diameters& d) : one_size_(d.size() == 1) {
    std::array moments{N(0.0), N(0.0), N(0.0), N(0.0)};
    for (std::size_t i = 0; i < d.size(); ++i) {
      const N length = amounts[i] * d[i];
      moments[0] += amounts[i];
      moments[1] += length;
      moments[2] += length * d[i];
      moments[3] += length * square(d[i]);
    }
    spheres_ = moments[0];
    volume_ = unit_sphere_packing * moments[3];
    curvature_ = moments[2] / moments[3];
    linear_ = moments[1] * curvature_;
    cubic_ = moments[2] * square(curvature_);
  }

  /// Spheres per molecule.
  const N& spheres() const { return spheres_; }
  /// The packing fraction of 1 mol/m³.
  const N& packing_volume() const { return volume_; }

  /// Per molecule.
  template <Number R>
  R helmholtz(const Packing<R>& packing) const {
    const R a = packing.t * (3.0 * linear_ + cubic_ + cubic_ * packing.t);
    return one_size_ ? a : a + (cubic_ - spheres_) * log1p(-packing.eta);
  }

  /// The contact value less one, of a pair with d_i d_j/(d_i + d_j) = `reduced_diameter`.
  template <Number R, Number D>
  R contact_excess(const Packing<R>& packing, const D& reduced_diameter) const {
    const R y = (reduced_diameter * curvature_) * packing.t;
    const R h = y * (3.0 + 2.0 * y);
    return packing.t + h + packing.t * h;
  }

  /// The contact value of spheres of diameters `a` and `b`.
  template <Number R, Number D>
  R contact(const Packing<R>& packing, const D& a, const D& b) const {
    return 1.0 + contact_excess(packing, a * b / (a + b));
  }

  /// kT drho/dp in the approximation of Percus and Yevick.
  template <Number R>
  R compressibility(const Packing<R>& packing) const {
    const R& t = packing.t;
    return spheres_ * square(1.0 - packing.eta) /
           (spheres_ + t * (6.0 * linear_ + 9.0 * cubic_ * t));
  }

 private:
  bool one_size_;
  N spheres_;
  N volume_;
  N curvature_;  ///< M2/M3, where Mk is the sum of amount times diameter^k
  N linear_;     ///< M1 M2/M3
  N cubic_;      ///< M2^3/M3^2
};

}  // namespace orthobar::inline ORTHOBAR_ISA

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

/// The contact values of a mixture of hard spheres at one density.
template <Number R>
struct ContactValues {
  R t;
  R curved_t;  ///< t M2/M3

  /// g - 1 of a pair with d_i d_j/(d_i + d_j) = `reduced_diameter`.
  template <Number D>
  R excess(const D& reduced_diameter) const {
    const R y = reduced_diameter * curved_t;
    return t + y * (3.0 + 2.0 * y) * (1.0 + t);
  }

  /// g of spheres of diameters `a` and `b`.
  template <Number D>
  R operator()(const D& a, const D& b) const {
    return 1.0 + excess(a * b / (a + b));
  }
};

/// The `segments` of molecules that are one sphere each.
inline constexpr auto single_spheres = [](std::size_t /*i*/) { return 1.0; };

/// Boublík (1970) and Mansoori et al. (1971): hard spheres of several sizes. The powers of density
/// are cancelled from the ratios of the moments, so that zero density is an ordinary point.
template <Number N>
class HardSphereMixture {
 public:
  /// A molecule i has `segments(i)` spheres; diameters are in Å.
  template <class Segments, class Diameters>
  HardSphereMixture(Fractions<N> x, Segments segments, const Diameters& d)
      : one_size_(x.size() == 1) {
    const auto moments = x.sums([&](std::size_t i) {
      const auto length = segments(i) * d[i];
      return std::array{decltype(length)(segments(i)), length, length * d[i],
                        length * square(d[i])};
    });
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

  template <Number R>
  ContactValues<R> contact_values(const Packing<R>& packing) const {
    return {.t = packing.t, .curved_t = curvature_ * packing.t};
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

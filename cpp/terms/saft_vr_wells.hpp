#pragma once

#include "terms/hard_spheres.hpp"

// Gil-Villegas et al. (1997), mixed after Galindo et al. (1998): square wells to second order, from
// the hard-sphere contact value at an effective packing fraction.

namespace orthobar::inline ORTHOBAR_ISA {

/// What depends on the parameters of a well, but not on the size of its core.
template <Number P>
struct SaftVrWell {
  P depth;                   ///< K
  P shell;                   ///< lambda³ - 1
  std::array<P, 3> c;        ///< the effective packing fraction over zeta_x, in powers of zeta_x
  std::array<P, 3> c_slope;  ///< the same for lambda/3 times its derivative in lambda

  SaftVrWell() = default;

  SaftVrWell(const P& epsilon_k, const P& lambda) : depth(epsilon_k), shell(cube(lambda) - 1.0) {
    constexpr std::array<std::array<double, 3>, 3> fit{{{2.25855, -1.50349, 0.249434},
                                                        {-0.669270, 1.40049, -0.827739},
                                                        {10.1576, -15.0427, 5.30827}}};
    for (std::size_t k = 0; k < fit.size(); ++k) {
      c[k] = polynomial(fit[k], lambda);
      c_slope[k] = lambda * (fit[k][1] + 2.0 * fit[k][2] * lambda) / 3.0;
    }
  }
};

/// The wells of a mixture along an isotherm. Diameters may depend on T.
template <Number P, Number N>
class SaftVrWells {
 public:
  /// `amounts` are the spheres of each kind per molecule, `spheres` their sum, and `d` is in Å.
  template <class Amounts, class Diameters>
  SaftVrWells(const PairTable<SaftVrWell<P>>& wells, const N& inverse_T, const Amounts& amounts,
              const N& spheres, const Diameters& d)
      : wells_(wells),
        size_(d.size()),
        volume_(0.0),
        pairs_(size_, [&](std::size_t i, std::size_t j) -> Pair {
          const double count = i == j ? 1.0 : 2.0;
          const N core =
              amounts[i] * amounts[j] * (count * unit_sphere_packing / 8.0 * cube(d[i] + d[j]));
          volume_ += core;
          const N b = wells(i, j).depth * inverse_T;
          return {.b = b, .weight = -4.0 * wells(i, j).shell * core * b};
        }) {
    volume_ = volume_ / spheres;
  }

  /// epsilon_ij/kT.
  const N& depth(std::size_t i, std::size_t j) const { return pairs_(i, j).b; }

  /// The wells at one density.
  template <Number R>
  struct At {
    R first{0.0};        ///< a1
    R fluctuation{0.0};  ///< a2 over the compressibility of the hard spheres
    /// What the well adds to the contact value, less its dilute limit epsilon_ij/kT.
    PairTable<R> contact_shift;

    At(const SaftVrWells& all, const R& rho)
        : contact_shift(all.size_, [&](std::size_t i, std::size_t j) {
            const SaftVrWell<P>& well = all.wells_(i, j);
            const Pair& pair = all.pairs_(i, j);
            const R zx = all.volume_ * rho;
            const auto& c = well.c;
            const R t = Packing<R>(zx * polynomial(c, zx)).t;
            const R excess = t * polynomial(std::array{2.5, 2.0, 0.5}, t);
            const R steepness = zx * polynomial(std::array{2.5, 9.0, 12.0, 7.0, 1.5}, t);
            const R by_density =
                steepness * polynomial(std::array{c[0], 2.0 * c[1], 3.0 * c[2]}, zx);
            const R by_range = steepness * polynomial(well.c_slope, zx);
            const R scale = pair.weight * rho;
            first += scale * (1.0 + excess);
            fluctuation += (0.5 * pair.b) * scale * (1.0 + excess + by_density);
            return pair.b * (excess + well.shell * (by_range - by_density));
          }) {}
  };

  template <Number R>
  At<R> at(const R& rho) const {
    return {*this, rho};
  }

 private:
  struct Pair {
    N b;
    N weight;  ///< this pair's a1 in the dilute gas, over rho
  };

  const PairTable<SaftVrWell<P>>& wells_;
  std::size_t size_;
  N volume_;  ///< zeta_x of 1 mol/m³
  PairTable<Pair> pairs_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA

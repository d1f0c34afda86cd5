// PC-SAFT: Gross and Sadowski (2001, 2002), with the dipoles of Gross and Vrabec (2006).

#include "models/kernels.hpp"
#include "terms/association.hpp"
#include "terms/chain_dipoles.hpp"
#include "terms/chain_dispersion.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

template <Number P>
struct PcSaft {
  SmallArray<P> m, sigma, epsilon;
  PairTable<P> first_order, second_order;  ///< sigma_ij³ epsilon_ij and sigma_ij³ epsilon_ij²
  Sites<P> sites;
  PolarChains<P> polar;

  explicit PcSaft(const Parameters<P>& p)
      : m(p.each("segments")),
        sigma(p.each("sigma")),
        epsilon(p.each("epsilon_k")),
        first_order(p.size(),
                    [&](std::size_t i, std::size_t j) {
                      return cube(0.5 * (sigma[i] + sigma[j])) * p.unlike_energy("epsilon_k", i, j);
                    }),
        second_order(p.size(),
                     [&](std::size_t i, std::size_t j) {
                       return first_order(i, j) * p.unlike_energy("epsilon_k", i, j);
                     }),
        sites(Sites<P>::with_kappa(p)),
        polar(p) {}

  template <Number N>
  struct Isotherm {
    N inverse_T;
    SmallArray<N> d, segments, bonds;  ///< diameter, x m and x (m - 1)
    HardSphereMixture<N> spheres;
    ChainDispersion<N> dispersion;
    Association<N> association;
    ChainDipoles<N> dipoles;

    Isotherm(const PcSaft& model, const N& T, Fractions<N> x)
        : inverse_T(1.0 / T),
          d(x.size(),
            [&](std::size_t i) {
              return model.sigma[i] * (1.0 - 0.12 * exp(-3.0 * model.epsilon[i] * inverse_T));
            }),
          segments(x.size(), [&](std::size_t i) { return x[i] * model.m[i]; }),
          bonds(x.size(), [&](std::size_t i) { return x[i] * (model.m[i] - 1.0); }),
          spheres(segments, d),
          dispersion(spheres.spheres(), model.first_order.weighted_sum(segments) * inverse_T,
                     model.second_order.weighted_sum(segments) * square(inverse_T)),
          association(model.sites, inverse_T, x),
          dipoles(model.polar, inverse_T, x) {}

    const N& packing_volume() const { return spheres.packing_volume(); }

    template <Number R>
    auto contact(const Packing<R>& packing) const {
      return [&](std::size_t i, std::size_t j) { return spheres.contact(packing, d[i], d[j]); };
    }

    template <Number R>
    std::array<R, 5> terms(const R& rho) const {
      const Packing<R> packing(packing_volume() * rho);
      const R chain = -sum_over(d.size(), [&](std::size_t i) {
        return bonds[i] * log1p(spheres.contact_excess(packing, 0.5 * d[i]));
      });
      return {spheres.helmholtz(packing), chain, dispersion.helmholtz(rho, packing.eta),
              association.helmholtz(rho, contact(packing)), dipoles.helmholtz(rho, packing.eta)};
    }

    void unbonded(const Pack& rho, std::span<Pack> out) const {
      association.unbonded(rho, contact(Packing<Pack>(packing_volume() * rho)), out);
    }
  };
};

constexpr std::array parameters{
    // Longer chains have a spurious second critical point in the dilute gas.
    ParameterSpec{
        .name = "segments", .allowed = {.low = 0.25, .high = 1e5}, .trusted = {.high = 80.0}},
    spec::sigma,
    spec::epsilon_k,
    spec::dipole,
    spec::donors,
    spec::acceptors,
    spec::epsilon_k_ab,
    spec::kappa_ab};
constexpr std::array pair_parameters{spec::kij, spec::epsilon_k_ab_ij, spec::kappa_ab_ij};
constexpr std::array<std::string_view, 5> terms{"hard_sphere", "chain", "dispersion", "association",
                                                "dipole"};

extern constexpr Schema pc_saft{
    .name = "pc-saft",
    .parameters = parameters,
    .pair_parameters = pair_parameters,
    .terms = terms,
    .packing = {.liquid = 0.42, .trusted = 0.62, .searched = 0.74, .defined = 1.0},
    .traits = [](const ParameterSet& set,
                 std::size_t i) { return reduced_traits(set, i, 0.4, infinity); },
    .fault = [](const ParameterSet& set, std::size_t i) { return site_fault(set, i, "kappa_ab"); },
    .factories = factories_of<PcSaft>};

}  // namespace orthobar::inline ORTHOBAR_ISA

// PC-SAFT: Gross and Sadowski (2001, 2002), with the dipoles of Gross and Vrabec (2006).

#include "models/kernels.hpp"
#include "terms/association.hpp"
#include "terms/chain_dipoles.hpp"
#include "terms/chain_dispersion.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

template <Number P>
struct PcSaft {
  SmallArray<P> m, sigma, epsilon;
  PairTable<P> first_order,
      second_order;  ///< m_i m_j sigma_ij³ epsilon_ij, and that times epsilon_ij
  Sites<P> sites;
  PolarChains<P> polar;

  explicit PcSaft(const Parameters<P>& p)
      : m(p.each("segments")),
        sigma(p.each("sigma")),
        epsilon(p.each("epsilon_k")),
        first_order(p.size(),
                    [&](std::size_t i, std::size_t j) {
                      return m[i] * m[j] * cube(0.5 * (sigma[i] + sigma[j])) *
                             p.unlike_energy("epsilon_k", i, j);
                    }),
        second_order(p.size(),
                     [&](std::size_t i, std::size_t j) {
                       return first_order(i, j) * p.unlike_energy("epsilon_k", i, j);
                     }),
        sites(Sites<P>::with_kappa(p)),
        polar(p) {}

  template <Number U>
  struct AtTemperature {
    U inverse_T;
    SmallArray<U> d;
    BondVolumes<U> bonds;

    AtTemperature(const PcSaft& model, const U& T, std::size_t n)
        : inverse_T(1.0 / T),
          d(n,
            [&](std::size_t i) {
              return model.sigma[i] * (1.0 - 0.12 * exp(-3.0 * model.epsilon[i] * inverse_T));
            }),
          bonds(model.sites, inverse_T) {}
  };

  template <Number N>
  struct Isotherm {
    const SmallArray<P>& m;
    const SmallArray<Untaped<N>>& d;
    Fractions<N> x;
    HardSphereMixture<N> spheres;
    ChainDispersion<N> dispersion;
    Association<N> association;
    ChainDipoles<N> dipoles;

    Isotherm(const PcSaft& model, const AtTemperature<Untaped<N>>& at, Fractions<N> x)
        : m(model.m),
          d(at.d),
          x(x),
          spheres(
              x, [&](std::size_t i) { return m[i]; }, d),
          dispersion(spheres.spheres(), x.pair_sum(model.first_order) * at.inverse_T,
                     x.pair_sum(model.second_order) * square(at.inverse_T)),
          association(at.bonds, x),
          dipoles(model.polar, at.inverse_T, x) {}

    const N& packing_volume() const { return spheres.packing_volume(); }

    template <Number R>
    auto contact(const ContactValues<R>& g) const {
      return [&](std::size_t i, std::size_t j) { return g(d[i], d[j]); };
    }

    template <Number R>
    std::array<R, 5> terms(const R& rho) const {
      const Packing<R> packing(packing_volume() * rho);
      const auto g = spheres.contact_values(packing);
      const R chain =
          x.sum([&](std::size_t i) { return (1.0 - m[i]) * log1p(g.excess(0.5 * d[i])); });
      return {spheres.helmholtz(packing), chain, dispersion.helmholtz(rho, packing.eta),
              association.helmholtz(rho, contact(g)), dipoles.helmholtz(rho, packing.eta)};
    }

    void unbonded(const Pack& rho, std::span<Pack> out) const {
      association.unbonded(
          rho, contact(spheres.contact_values(Packing<Pack>(packing_volume() * rho))), out);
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

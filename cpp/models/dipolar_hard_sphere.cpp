// Perturbed dipolar hard spheres, after Bryan and Prausnitz (1987). a(T) and the mixing rule are
// this project's reconstruction; see docs/models/dipolar-hard-sphere.md.

#include "models/kernels.hpp"
#include "terms/dipolar_references.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

/// The covolume of spheres of diameter 1 Å, in m³/mol.
constexpr double unit_covolume = 4.0 * unit_sphere_packing;
/// m² = dipole_scale mu²/(b T).
constexpr double dipole_scale = unit_covolume * debye_squared;

}  // namespace

template <Number P>
struct DipolarHardSphere {
  /// sqrt(a/a_c): one straight line in sqrt(T/Tc), or two that are joined near T/Tc = 0.9.
  struct Cohesion {
    P inverse_Tc, kappa, alpha, beta;
    bool blended;

    template <Number N>
    N root(const N& T) const {
      const N s = sqrt(T * inverse_Tc);
      const N hot = 1.0 + kappa * (1.0 - s);
      if (!blended) return select(plain(hot) < 0.0, -hot, hot);
      // The weights (1 ± tanh(z/2))/2, in a form that cannot overflow.
      const N cold = alpha + beta * s;
      const N z = 50.0 * (0.9 - T * inverse_Tc);
      const auto is_cold = plain(z) > 0.0;
      const N minor = exp(select(is_cold, -z, z));
      return sqrt(
          (square(select(is_cold, cold, hot)) + minor * square(select(is_cold, hot, cold))) /
          (1.0 + minor));
    }
  };

  struct Pair {
    P covolume;
    P moment;  ///< m_ij sqrt(T)
  };

  SmallArray<P> covolume;
  SmallArray<Cohesion> cohesion;
  PairTable<P> attraction;  ///< 5 a_c,ij/R
  PairTable<Pair> pairs;
  bool srh;

  explicit DipolarHardSphere(const Parameters<P>& p)
      : covolume(p.each("covolume")),
        cohesion(p.size(),
                 [&](std::size_t i) -> Cohesion {
                   return {.inverse_Tc = 1.0 / p("Tc", i),
                           .kappa = p("kappa", i),
                           .alpha = p("alpha", i),
                           .beta = p("beta", i),
                           .blended = p.set().given("alpha", i)};
                 }),
        attraction(p.size(),
                   [&](std::size_t i, std::size_t j) {
                     return 5.0 / gas_constant * p.unlike_energy("a_critical", i, j);
                   }),
        pairs(p.size(),
              [&](std::size_t i, std::size_t j) -> Pair {
                const P b = p.arithmetic_mean("covolume", i, j);
                return {.covolume = b,
                        .moment = p.geometric_mean("dipole", i, j) * sqrt(dipole_scale / b)};
              }),
        srh(p.set().chose("reference", "srh")) {}

  template <Number N>
  struct Isotherm {
    struct Dipole {
      N share;  ///< of the covolume
      N m_squared;
    };

    std::size_t size;
    bool srh;
    N b, inverse_T;
    std::array<N, 4> mean_powers{N(0.0), N(0.0), N(0.0), N(0.0)};  ///< of m, from the first
    PairTable<Dipole> dipoles;
    DdcsDipoles<N> ddcs;
    N K;

    Isotherm(const DipolarHardSphere& model, const N& T, Fractions<N> x)
        : size(x.size()),
          srh(model.srh),
          b(sum_over(size, [&](std::size_t i) { return x[i] * model.covolume[i]; })),
          inverse_T(1.0 / T),
          dipoles(size,
                  [&, per_b = 1.0 / b, per_root_T = sqrt(inverse_T)](std::size_t i,
                                                                     std::size_t j) -> Dipole {
                    const Pair& pair = model.pairs(i, j);
                    const N share = (i == j ? 1.0 : 2.0) * pair.covolume * x[i] * x[j] * per_b;
                    const N m = pair.moment * per_root_T;
                    N term = share;
                    ORTHOBAR_UNROLL for (N& mean : mean_powers)
                      mean += term *= m;
                    return {.share = share, .m_squared = square(m)};
                  }),
          ddcs(mean_powers) {
      const SmallArray<N> weights(size,
                                  [&](std::size_t i) { return x[i] * model.cohesion[i].root(T); });
      K = model.attraction.weighted_sum(weights) * inverse_T * (1.0 / b);
    }

    N packing_volume() const { return 0.25 * b; }

    template <Number R>
    R pade_sum(const Packing<R>& packing) const {
      const SrhDipoles<R> pade(packing);
      R sum(0.0);
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          sum += dipoles(i, j).share * pade.helmholtz(dipoles(i, j).m_squared);
        }
      }
      return sum;
    }

    template <Number R>
    std::array<R, 3> terms(const R& rho) const {
      const Packing<R> packing(packing_volume() * rho);
      return {carnahan_starling(packing), srh ? pade_sum(packing) : ddcs.helmholtz(packing),
              -K * log1p(0.8 * packing.eta)};
    }
  };
};

constexpr ParameterSpec kappa{
    .name = "kappa", .allowed = {.low = -20.0, .high = 20.0}, .fallback = 0.1};
constexpr std::array parameters{
    spec::covolume,
    ParameterSpec{.name = "a_critical", .unit = "Pa m⁶/mol²", .allowed = spec::up_to(1e5)},
    spec::Tc,
    spec::dipole,
    kappa,
    spec::optional(kappa, "alpha"),
    spec::optional(kappa, "beta")};
constexpr std::array pair_parameters{spec::kij};
constexpr std::array<std::string_view, 2> references{"ddcs", "srh"};
constexpr std::array options{OptionSpec{.name = "reference", .choices = references}};
constexpr std::array<std::string_view, 3> terms{"hard_sphere", "dipole", "attraction"};

extern constexpr Schema dipolar_hard_sphere{
    .name = "dipolar-hard-sphere",
    .parameters = parameters,
    .pair_parameters = pair_parameters,
    .options = options,
    .terms = terms,
    .packing = {.liquid = 0.42, .trusted = 0.55, .searched = 0.72, .defined = 1.0},
    .traits = [](const ParameterSet& set, std::size_t i) -> ComponentTraits {
      constexpr double largest_m = 2.0;
      const double b = set.value("covolume", i);
      return {.T_scale = set.value("Tc", i),
              .rho_scale = unit_covolume / (molecules_per_angstrom3 * b),
              .T_min = dipole_scale * square(set.value("dipole", i) / largest_m) / b,
              .T_max = infinity};
    },
    .fault = [](const ParameterSet& set, std::size_t i) -> const char* {
      if (set.given("alpha", i) == set.given("beta", i)) return nullptr;
      return "the blended a(T) needs both 'alpha' and 'beta', and the single line neither";
    },
    .factories = factories_of<DipolarHardSphere>};

}  // namespace orthobar::inline ORTHOBAR_ISA

// Hard spheres with Yukawa tails: first-order perturbation theory on the rational function
// approximation (Robles and López de Haro 2007), or the FMSA of Tang and Lu (1993).

#include "models/kernels.hpp"
#include "structure/rational_transform.hpp"
#include "terms/hard_spheres.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

constexpr std::array<std::string_view, 4> range_names{"inverse_range", "inverse_range_2",
                                                      "inverse_range_3", "inverse_range_4"};
/// The first tail has unit weight.
constexpr std::array<std::string_view, 4> weight_names{"", "weight_2", "weight_3", "weight_4"};

constexpr ParameterSpec weight(std::size_t k) {
  return {.name = weight_names[k], .allowed = {.low = -1e3, .high = 1e3}, .fallback = 0.0};
}

}  // namespace

template <Number P>
struct Yukawa {
  struct Tail {
    P weight, z, range;
    std::array<P, 3> E;
  };

  P volume, epsilon;
  SmallArray<std::size_t> given;
  SmallArray<Tail> tails;
  PairTable<P> overlaps;  ///< 1/(z_i + z_j)
  bool fmsa;

  explicit Yukawa(const Parameters<P>& p)
      : volume(unit_sphere_packing * cube(p("sigma", 0))),
        epsilon(p("epsilon_k", 0)),
        given(indices_where(range_names.size(),
                            [&](std::size_t k) { return p.set().given(range_names[k], 0); })),
        tails(given.size(),
              [&](std::size_t n) -> Tail {
                const std::size_t k = given[n];
                const P z = p(range_names[k], 0);
                return {.weight = k == 0 ? P(1.0) : p(weight_names[k], 0),
                        .z = z,
                        .range = 1.0 / z,
                        .E = exponential_remainders(z, p.set().value(range_names[k], 0) < 2.0)};
              }),
        overlaps(given.size(),
                 [&](std::size_t i, std::size_t j) { return 1.0 / (tails[i].z + tails[j].z); }),
        fmsa(p.set().chose("theory", "fmsa")) {}

  template <Number N>
  struct Isotherm {
    const Yukawa& model;
    Untaped<N> b;

    Isotherm(const Yukawa& model, const Untaped<N>& T, Fractions<N> /*x*/)
        : model(model), b(model.epsilon / T) {}

    const P& packing_volume() const { return model.volume; }

    template <Number R>
    std::array<R, 3> terms(const R& rho) const {
      const Packing<R> packing(packing_volume() * rho);
      const auto spheres = model.fmsa ? RationalTransform<R>::percus_yevick(packing.eta)
                                      : RationalTransform<R>::consistent(packing.eta);
      R I1(0.0);
      const SmallArray<R> C(model.tails.size(), [&](std::size_t i) {
        const Tail& tail = model.tails[i];
        const R inverse = 1.0 / spheres.denominator(tail.z, tail.E);
        I1 += tail.weight * inverse * spheres.numerator(tail.range);
        return tail.weight * square(inverse);
      });
      const R I2 = model.fmsa ? model.overlaps.weighted_sum(C) : R(0.0);
      return {carnahan_starling(packing), -12.0 * b * packing.eta * I1,
              -6.0 * square(b) * packing.eta * I2};
    }
  };
};

constexpr ParameterSpec inverse_range{.name = range_names[0],
                                      .allowed = {.low = 1e-3, .high = 1e4}};
constexpr std::array parameters{spec::sigma,
                                spec::epsilon_k,
                                inverse_range,
                                weight(1),
                                spec::optional(inverse_range, range_names[1]),
                                weight(2),
                                spec::optional(inverse_range, range_names[2]),
                                weight(3),
                                spec::optional(inverse_range, range_names[3])};
constexpr std::array<std::string_view, 2> theories{"rfa", "fmsa"};
constexpr std::array options{OptionSpec{.name = "theory", .choices = theories}};
constexpr std::array<std::string_view, 3> terms{"hard_sphere", "first_order", "second_order"};

extern constexpr Schema yukawa{
    .name = "yukawa",
    .parameters = parameters,
    .options = options,
    .terms = terms,
    .pure_only = true,
    .packing = {.liquid = 0.42, .trusted = 0.58, .searched = 0.74, .defined = 1.0},
    .traits = [](const ParameterSet& set,
                 std::size_t i) { return reduced_traits(set, i, 0.0, infinity); },
    .fault = [](const ParameterSet& set, std::size_t i) -> const char* {
      for (std::size_t k = 1; k < range_names.size(); ++k) {
        if (set.value(weight_names[k], i) != 0.0 && !set.given(range_names[k], i)) {
          return "one of its tails has a weight but no inverse range";
        }
      }
      return nullptr;
    },
    .factories = factories_of<Yukawa>};

}  // namespace orthobar::inline ORTHOBAR_ISA

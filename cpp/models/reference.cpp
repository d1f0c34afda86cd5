// A multiparameter reference equation of one fluid. Its terms are known only at run time, so it
// supplies its own kernels: each takes the partial derivatives of the table, and no more of them
// than it needs.

#include "models/schema.hpp"
#include "terms/multiparameter.hpp"
#include "thermo/packs.hpp"
#include "thermo/phase_evaluator.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

using multiparameter::Coefficients;
using multiparameter::Partials;

/// The partial derivatives, in rho for delta.
template <int I, int J>
Partials<I, J> partials(const TermTable& table, const Coefficients<J>& at_T, const Pack& rho) {
  auto a = multiparameter::sum_terms<I, J>(table, at_T, rho * table.volume_reducing);
  double unit = 1.0;
  ORTHOBAR_UNROLL for (int i = 1; i <= I; ++i) {
    unit *= table.volume_reducing;
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
      a[j][i] *= unit;
  }
  return a;
}

template <int I, int J>
Partials<I, J> partials(const TermTable& table, const Pack& T, const Pack& rho) {
  Coefficients<J> at_T;
  multiparameter::set_temperature(table, T, at_T);
  return partials<I, J>(table, at_T, rho);
}

class TableIsotherms final : public Isotherms {
 public:
  /// One isotherm for each lane.
  TableIsotherms(const TermTable& table, LaneSet lanes, const Lanes& T)
      : table_(table), shared_(false), volume_(all_lanes(table.volume_reducing)) {
    for_each_pack(lanes, [&](std::size_t start) {
      multiparameter::set_temperature(table, load(T, start), at_T_[start / Pack::size]);
    });
  }

  /// One that serves every lane.
  TableIsotherms(const TermTable& table, double T)
      : table_(table), shared_(true), volume_(all_lanes(table.volume_reducing)) {
    multiparameter::set_temperature(table, Pack(T), at_T_[0]);
  }

  const Lanes& packing_volume() const override { return volume_; }

  void terms(LaneSet lanes, const Lanes& rho, std::span<Lanes> out) const override {
    expand<1>(lanes, rho, out);
  }
  void slopes(LaneSet lanes, const Lanes& rho, DensitySeries<2>& out) const override {
    expand<2>(lanes, rho, out);
  }
  void series(LaneSet lanes, const Lanes& rho, DensitySeries<2>& out) const override {
    expand<2>(lanes, rho, out);
  }
  void series(LaneSet lanes, const Lanes& rho, DensitySeries<4>& out) const override {
    expand<4>(lanes, rho, out);
  }
  void unbonded_sites(LaneSet /*lanes*/, const Lanes& /*rho*/,
                      std::span<Lanes> out) const override {
    for (Lanes& site : out) site = all_lanes(1.0);
  }

 private:
  template <int I>
  void expand(LaneSet lanes, const Lanes& rho, std::span<Lanes> out) const {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto a =
          partials<I, 0>(table_, at_T_[shared_ ? 0 : start / Pack::size], load(rho, start));
      for (std::size_t i = 0; i < out.size(); ++i) store(a[0][i], out[i], start);
    });
  }

  const TermTable& table_;
  bool shared_;
  Lanes volume_;
  std::array<Coefficients<0>, packs_per_block> at_T_;
};

/// With one component, amounts act only through the density.
class TableEvaluator final : public PhaseEvaluator {
 public:
  explicit TableEvaluator(const TermTable& table) : table_(table) {}

  void select(std::span<const std::size_t> /*present*/) override {}

  void with_isotherms(double T, LaneSet /*lanes*/, Compositions /*x*/,
                      Model::Visitor visit) override {
    visit(TableIsotherms(table_, T));
  }

  void at_density(double T, LaneSet lanes, PhaseBlock& phases) override {
    for_each_pack(lanes, [&](std::size_t start) {
      const Pack rho = load_among(lanes, phases.rho, start);
      const auto a = partials<1, 0>(table_, Pack(T), rho)[0];
      store(rho * table_.volume_reducing, phases.packing, start);
      store(1.0 + rho * a[1], phases.Z, start);
      store(log(rho) + (a[0] + rho * a[1]), phases.psi[0], start);
    });
  }

  bool at_pressure(double /*T*/, double /*P*/, LaneSet /*lanes*/, PhaseBlock& /*phases*/) override {
    return false;
  }

  void residual_potentials(LaneSet lanes, const Coordinates& at, std::span<Lanes> out) override {
    for_each_pack(lanes, [&](std::size_t start) {
      const Pack rho = load(at.rho, start);
      const auto a = partials<1, 0>(table_, load(at.T, start), rho)[0];
      store(a[0] + rho * a[1], out[0], start);
    });
  }

  void differentiate_twice(double T, double rho, std::span<const double> /*x*/,
                           SecondDerivatives& out) override {
    const auto a = partials<2, 2>(table_, Pack(T), Pack(rho));
    out.rho_a_rho = rho * a[0][1].first();
    out.mu[0] = a[0][0].first() + out.rho_a_rho;
    out.F[0] = 2.0 * (out.rho_a_rho + rho * rho * a[0][2].first());
    if (out.mu_T.empty()) return;
    out.Z_T = rho * a[1][1].first();
    out.mu_T[0] = a[1][0].first() + out.Z_T;
  }

 private:
  const TermTable& table_;
};

class Reference final : public Model {
 public:
  /// The base keeps the table alive.
  explicit Reference(const ModelTraits& traits) : Model(traits), table_(*traits.terms) {}

  void pure_pressure(LaneSet lanes, const Lanes& T, const Lanes& rho, Lanes& p,
                     Lanes& packing) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      store(pressure(load(T, start), load(rho, start)), p, start);
      store(load(rho, start) * table_.volume_reducing, packing, start);
    });
  }

  PurePressure pure_pressure(double T, double rho) const override {
    return {.p = pressure(Pack(T), Pack(rho)).first(), .packing = rho * table_.volume_reducing};
  }

  void pure_residual(LaneSet lanes, const Lanes& T, const Lanes& rho, ResidualOf<Lanes>& out,
                     Lanes& packing) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto a = partials<2, 2>(table_, load(T, start), load(rho, start));
      store(a[0][0], out.a, start);
      store(a[1][0], out.T_a_T, start);
      store(2.0 * a[2][0], out.TT_a_TT, start);
      store(a[0][1], out.a_rho, start);
      store(a[1][1], out.T_a_T_rho, start);
      store(2.0 * a[0][2], out.a_rho_rho, start);
      store(load(rho, start) * table_.volume_reducing, packing, start);
    });
  }

  void with_isotherms(LaneSet lanes, const Lanes& T, Compositions /*x*/,
                      Visitor visit) const override {
    visit(TableIsotherms(table_, lanes, T));
  }

  void with_isotherm(double T, std::span<const double> /*x*/, Visitor visit) const override {
    visit(TableIsotherms(table_, T));
  }

  void differentiate(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                     Directional& out) const override {
    along<2>(lanes, at, u, u, out);
  }

  void differentiate_twice(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                           const Coordinates& v, Directional& out) const override {
    along<2>(lanes, at, u, v, out);
  }

  void differentiate_thrice(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                            const Coordinates& v, Directional& out) const override {
    along<3>(lanes, at, u, v, out);
  }

 private:
  PhaseEvaluator* new_evaluator() const override { return new TableEvaluator(table_); }

  [[gnu::noinline]] Pack pressure(const Pack& T, const Pack& rho) const {
    const Pack ideal = R() * T * rho;
    return ideal + (ideal * rho) * partials<1, 0>(table_, T, rho)[0][1];
  }

  template <int Order>
  void along(LaneSet lanes, const Coordinates& at, const Coordinates& u, const Coordinates& v,
             Directional& out) const {
    for_each_pack(lanes, [&](std::size_t start) {
      const Pack T = load(at.T, start);
      const auto a = partials<Order, Order>(table_, T, load(at.rho, start));
      // The derivative of a series along a direction, which is a series of one order less.
      const auto slope = [&](const Partials<Order, Order>& f, const Coordinates& direction) {
        const Pack in_T = load(direction.T, start) / T;
        const Pack in_rho = load(direction.rho, start);
        Partials<Order, Order> result{};
        for (int j = 0; j < Order; ++j) {
          for (int i = 0; i + j < Order; ++i) {
            result[j][i] = (j + 1.0) * f[j + 1][i] * in_T + (i + 1.0) * f[j][i + 1] * in_rho;
          }
        }
        return result;
      };
      const auto a_u = slope(a, u);
      const auto a_uv = slope(a_u, v);
      store(a[0][0], out.a, start);
      store(a_u[0][0], out.u, start);
      store(slope(a, v)[0][0], out.v, start);
      store(a_uv[0][0], out.uv, start);
      if constexpr (Order > 2) store(slope(a_uv, v)[0][0], out.uvv, start);
    });
  }

  const TermTable& table_;
};

constexpr std::array<std::string_view, 1> terms{"residual"};

const Model* new_model(const ParameterSet& /*none*/, const ModelTraits& traits) {
  return new Reference(traits);
}

}  // namespace

// It has no parameters, and so no sensitivity to one.
extern constexpr Schema reference{.name = "reference",
                                  .parameters = {},
                                  .terms = terms,
                                  .pure_only = true,
                                  .has_equation = true,
                                  .packing = {},
                                  .traits = nullptr,
                                  .factories = {.model = new_model, .sensitivity = nullptr}};

}  // namespace orthobar::inline ORTHOBAR_ISA

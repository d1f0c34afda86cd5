#include "calls/sensitivity_calls.hpp"

#include <algorithm>
#include <utility>

#include "calls/saturation_calls.hpp"
#include "calls/state_calls.hpp"
#include "equilibrium/derivatives/response.hpp"
#include "equilibrium/flash/flash.hpp"

namespace orthobar::calls {
namespace {

/// One lane that a plain call has solved. Its outputs are read, and its Jacobian written, in order.
class SolvedState {
 public:
  SolvedState(const Block& block, std::size_t lane, std::size_t plain_numbers)
      : state_(block, lane), out_(block.out), lane_(lane), written_(plain_numbers) {}

  double input(std::size_t k) const { return state_.input(k); }
  const Vector& feed() const { return state_.x(); }

  double read() { return out_[read_++][lane_]; }
  Vector read(std::size_t count) {
    return {count, [&](std::size_t /*index*/) { return read(); }};
  }

  void put(double slope) { out_[written_++][lane_] = slope; }
  void put(std::span<const double> slopes) {
    for (const double slope : slopes) put(slope);
  }

 private:
  LaneState state_;
  std::span<Lanes> out_;
  std::size_t lane_;
  std::size_t read_ = 0;
  std::size_t written_;
};

/// Differentiating the plain call's own results keeps its checks, its fast paths and its values.
Call with_jacobian(Call call, const Model& model, std::size_t rows, std::size_t columns,
                   std::function<void(SolvedState&)> differentiate) {
  std::size_t numbers = 0;
  for (const Output& output : call.outputs) numbers += output.size();
  call.outputs.push_back(
      {.rows = static_cast<unsigned>(rows), .columns = static_cast<unsigned>(columns)});
  call.grain = solver_grain(model);
  call.compute = [solve = std::move(call.compute), differentiate = std::move(differentiate),
                  numbers](const Block& block) {
    solve({block.in, block.x, block.out.first(numbers), block.statuses});
    for (const std::size_t lane : block.lanes()) {
      try {
        SolvedState state(block, lane, numbers);
        differentiate(state);
      } catch (const Error& error) {
        block.statuses.fail(lane, error.status(), [&] { return std::string(error.what()); });
      }
    }
  };
  return call;
}

MixturePhase phase_of(const Vector& x, double rho, double amount) {
  MixturePhase phase(x);
  phase.rho = rho;
  phase.amount = amount;
  return phase;
}

std::array<Given, 2> givens_of(Specification specification) {
  switch (specification) {
    case Specification::p_h:
      return {Given::p, Given::h};
    case Specification::p_s:
      return {Given::p, Given::s};
    case Specification::T_rho:
      return {Given::T, Given::rho};
    case Specification::T_vapor_fraction:
      return {Given::T, Given::vapor_amount};
    case Specification::p_vapor_fraction:
      return {Given::p, Given::vapor_amount};
    default:
      return {Given::T, Given::p};
  }
}

/// The liquid and the vapour of a boundary point, whose feed is one of them.
Response boundary_response(const Fluid& fluid, const Stoichiometry& feed, bool at_temperature,
                           bool by_feed, PhaseSet set) {
  return {{.model = fluid.model(),
           .substances = fluid.substances(),
           .stoichiometry = feed,
           .standard = nullptr,
           .given = {at_temperature ? Given::T : Given::p, Given::vapor_amount},
           .by_feed = by_feed},
          std::move(set)};
}

struct FlashResult {
  PhaseSet set;
  double vapor_fraction;
};

FlashResult read_flash(SolvedState& state) {
  const Vector head = state.read(5);
  const Vector fractions = state.read(most_phases);
  const Vector densities = state.read(most_phases);
  FlashResult result{.set = {.T = head[0], .p = head[1], .phases = {}}, .vapor_fraction = head[2]};
  for (std::size_t k = 0; k < static_cast<std::size_t>(head[3]); ++k) {
    result.set.phases.push_back(
        phase_of(state.read(state.feed().size()), densities[k], head[4] * fractions[k]));
  }
  return result;
}

/// A flash with no vapour or no liquid does not list its incipient phase. This puts that last.
void add_incipient_phase(const Fluid& fluid, Specification specification, const SolvedState& state,
                         PhaseSet& set) {
  Mixture mixture(fluid.model(), state.feed());
  const PhaseSet whole = solve_flash(fluid, mixture, mixture.narrow(state.feed()), specification,
                                     state.input(0), state.input(1));
  const auto incipient = std::ranges::find(whole.phases, 0.0, &MixturePhase::amount);
  if (incipient == whole.phases.end()) {
    throw Error(Status::no_solution, "no derivatives: the incipient phase was not found");
  }
  set.phases.push_back(phase_of(mixture.widen(incipient->x), incipient->rho, 0.0));
}

void put_flash(const ResponseProblem& problem, const FlashResult& result, bool caloric,
               SolvedState& state) {
  const Response response(problem, result.set);
  const auto& phases = result.set.phases;
  const Vector none(response.T().size(), 0.0);
  double total = 0.0;
  Vector d_total = none;
  for (std::size_t k = 0; k < phases.size(); ++k) {
    total += phases[k].amount;
    if (!problem.stoichiometry.has_reactions()) continue;
    std::ranges::transform(d_total, response.amount(k), d_total.begin(), std::plus());
  }
  const auto fraction = [&](std::size_t k) {
    const Vector d_amount = response.amount(k);
    return Vector(none.size(), [&](std::size_t cause) {
      if (phases.size() == 1) return 0.0;
      return (d_amount[cause] - phases[k].amount / total * d_total[cause]) / total;
    });
  };
  const auto listed = [&](std::size_t k) { return k < phases.size() && phases[k].amount > 0.0; };
  const bool has_vapor = result.vapor_fraction > 0.0 || problem.given[1] == Given::vapor_amount;

  state.put(response.T());
  state.put(response.p());
  state.put(has_vapor ? fraction(response.loosest()) : none);
  state.put(none);
  state.put(d_total);
  for (std::size_t k = 0; k < most_phases; ++k) state.put(listed(k) ? fraction(k) : none);
  for (std::size_t k = 0; k < most_phases; ++k) state.put(listed(k) ? response.density(k) : none);
  for (std::size_t k = 0; k < most_phases; ++k) {
    for (std::size_t i = 0; i < problem.model.size(); ++i) {
      state.put(listed(k) ? response.mole_fraction(k, i) : none);
    }
  }
  state.put(response.overall(Given::rho));
  if (!caloric) return;
  state.put(response.overall(Given::h));
  state.put(response.overall(Given::s));
}

Call with_flash_jacobian(Call plain, const Fluid& fluid, JacobianParts parts,
                         std::function<void(SolvedState&)> differentiate) {
  const std::size_t n = fluid.size();
  plain.may_be_infinite = parts.caloric;
  return with_jacobian(std::move(plain), fluid.model(),
                       6 + most_phases * (2 + n) + (parts.caloric ? 2 : 0),
                       2 + (parts.by_feed ? n : 0), std::move(differentiate));
}

/// The slopes of `Reactor::standard_potentials`. A species that does not react may have any.
StandardSlopes standard_slopes(const Fluid& fluid, const Stoichiometry& stoichiometry,
                               const ThermochemistrySlopes& own, const PhaseSet& set) {
  StandardSlopes slopes{.by_ln_T = Vector(fluid.size(), 0.0), .by_ln_p = Vector(fluid.size(), 0.0)};
  if (own) own(set.T, set.p, slopes.by_ln_T, slopes.by_ln_p);
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    slopes.by_ln_T[i] += 1.0;
    if (own || !stoichiometry.reacts(i)) continue;
    // One that has nothing to react with in this feed has been solved without its data.
    const auto& gas = fluid.substances()[i].ideal_gas;
    if (gas && gas->covers(set.T)) slopes.by_ln_T[i] -= gas->at(set.T).h;
  }
  return slopes;
}

}  // namespace

Call density_sensitivities(const Fluid& fluid, Phase phase) {
  const auto differentiate = [&model = fluid.model()](SolvedState& state) {
    const double T = state.input(0);
    const double rho = state.read();
    // Zero density has the limits of the thinnest gas.
    MixturePhase own = phase_of(state.feed(), std::max(rho, 1e-100), 1.0);
    const Curvature c = Mixture(model).curvature(T, own, true);
    require_stiffness(c.dP_drho, T, rho);
    state.put(-rho * (c.Z + c.Z_T) / (T * c.dP_drho));
    state.put(1.0 / (gas_constant * T * c.dP_drho));
    // rho (1 - q_j/stiffness), without the ones that cancel in a dilute gas.
    const Vector excess(model.size(), [&](std::size_t j) {
      double sum = 0.0;
      for (std::size_t i = 0; i < model.size(); ++i) sum += c.F(j, i) * own.x[i];
      return sum;
    });
    const double mean = dot(own.x, excess);
    for (const double each : excess) state.put(rho * (mean - each) / c.dP_drho);
  };
  return with_jacobian(density(fluid, phase), fluid.model(), 1, 2 + fluid.size(), differentiate);
}

Call saturation_sensitivities(const Fluid& fluid, bool at_temperature) {
  const auto differentiate = [&fluid, at_temperature](SolvedState& state) {
    const Vector head = state.read(4);
    const Stoichiometry feed(state.feed());
    const Response response = boundary_response(
        fluid, feed, at_temperature, false,
        {.T = head[0],
         .p = head[1],
         .phases = {phase_of(state.feed(), head[2], 1.0), phase_of(state.feed(), head[3], 0.0)}});
    state.put(std::array{response.T()[0], response.p()[0], response.density(0)[0],
                         response.density(1)[0],
                         response.residual_enthalpy(1)[0] - response.residual_enthalpy(0)[0]});
  };
  return with_jacobian(
      at_temperature ? saturation_at_temperature(fluid) : saturation_at_pressure(fluid),
      fluid.model(), 5, 1, differentiate);
}

Call boundary_sensitivities(const Fluid& fluid, bool dew, bool at_temperature,
                            BoundaryBranch branch, const Starts* starts) {
  const std::size_t n = fluid.size();
  const auto differentiate = [&fluid, dew, at_temperature, n](SolvedState& state) {
    const Vector head = state.read(4);
    PhaseSet set{.T = head[0], .p = head[1], .phases = {}};
    set.phases.push_back(phase_of(state.read(n), head[2], dew ? 0.0 : 1.0));
    set.phases.push_back(phase_of(state.read(n), head[3], dew ? 1.0 : 0.0));
    const Stoichiometry feed(state.feed());
    const Response response = boundary_response(fluid, feed, at_temperature, true, std::move(set));
    const auto put = [&](const Vector& slopes) {  // but for that by the share of vapour
      state.put(slopes[0]);
      state.put(std::span(slopes).subspan(2));
    };
    for (const Vector& slopes :
         {response.T(), response.p(), response.density(0), response.density(1)}) {
      put(slopes);
    }
    for (std::size_t i = 0; i < 2 * n; ++i) put(response.mole_fraction(i / n, i % n));
  };
  return with_jacobian(boundary_point(fluid, dew, at_temperature, branch, starts), fluid.model(),
                       4 + 2 * n, 1 + n, differentiate);
}

Call flash_sensitivities(const Fluid& fluid, Specification specification, JacobianParts parts,
                         const Starts* starts) {
  const auto differentiate = [&fluid, specification, parts](SolvedState& state) {
    FlashResult result = read_flash(state);
    if (gives_vapor_fraction(specification) && (state.input(1) == 0.0 || state.input(1) == 1.0)) {
      add_incipient_phase(fluid, specification, state, result.set);
    }
    put_flash({.model = fluid.model(),
               .substances = fluid.substances(),
               .stoichiometry = Stoichiometry(state.feed()),
               .standard = nullptr,
               .given = givens_of(specification),
               .by_feed = parts.by_feed},
              result, parts.caloric, state);
  };
  return with_flash_jacobian(flash(fluid, specification, starts), fluid, parts, differentiate);
}

Call equilibrate_sensitivities(const Fluid& fluid, const Chemistry& chemistry,
                               Specification specification, JacobianParts parts,
                               const ThermochemistrySlopes& slopes, const Starts* starts) {
  if (chemistry.thermochemistry && !slopes) {
    refuse("derivatives of a chemical equilibrium need those of its equilibrium constants");
  }
  const auto differentiate = [&fluid, &chemistry, specification, parts,
                              own = chemistry.thermochemistry ? slopes
                                                              : nullptr](SolvedState& state) {
    const FlashResult result = read_flash(state);
    Stoichiometry stoichiometry(chemistry.conserved, state.feed());
    stoichiometry.rebase(overall_amounts(result.set));
    const StandardSlopes standard = standard_slopes(fluid, stoichiometry, own, result.set);
    put_flash({.model = fluid.model(),
               .substances = fluid.substances(),
               .stoichiometry = stoichiometry,
               .standard = &standard,
               .given = givens_of(specification),
               .by_feed = parts.by_feed},
              result, parts.caloric, state);
  };
  return with_flash_jacobian(equilibrate(fluid, chemistry, specification, starts), fluid, parts,
                             differentiate);
}

}  // namespace orthobar::calls

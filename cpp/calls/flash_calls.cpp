#include "calls/flash_calls.hpp"

#include <algorithm>

#include "calls/validity.hpp"
#include "equilibrium/boundary_point.hpp"
#include "equilibrium/flash.hpp"
#include "equilibrium/hot_gas_reaction.hpp"
#include "equilibrium/plain_bubble.hpp"
#include "equilibrium/specified_state.hpp"
#include "runtime/text.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar::calls {
namespace {

constexpr Input enthalpy = input::finite("h", "J/mol");
constexpr Input entropy = input::finite("s", "J/(mol K)");
constexpr Input density = input::positive("rho", "mol/m³");
constexpr Input fraction{"vapor_fraction", "", 0.0, 1.0, "from 0 to 1"};

decltype(Call::inputs) inputs_of(Specification specification) {
  switch (specification) {
    case Specification::p_h:
      return {&input::p, &enthalpy};
    case Specification::p_s:
      return {&input::p, &entropy};
    case Specification::T_rho:
      return {&input::T, &density};
    case Specification::T_vapor_fraction:
      return {&input::T, &fraction};
    case Specification::p_vapor_fraction:
      return {&input::p, &fraction};
    default:
      return {&input::T, &input::p};
  }
}

/// The saturation state of a pure fluid's model, as its liquid and vapour.
PhaseSet saturated(const Fluid& fluid, Mixture& mixture, bool at_temperature, double given,
                   double share) {
  const SaturationCurve& curve = fluid.curve_for("saturation");
  Coexistence state{.T = all_lanes(given), .p = all_lanes(given)};
  Verdicts verdicts(LaneSet::only(0), true, false);
  at_temperature ? curve.at_temperature(state, verdicts) : curve.at_pressure(state, verdicts);
  if (const auto& failure = verdicts.failure()) throw Error(failure->status, failure->message);

  PhaseSet set{
      .T = state.T[0], .p = state.p[0], .phases = std::vector(2, MixturePhase(Vector(1, 1.0)))};
  for (std::size_t k = 0; k < 2; ++k) {
    set.phases[k].rho = (k == 0 ? state.rho_liquid : state.rho_vapor)[0];
    set.phases[k].amount = k == 0 ? 1.0 - share : share;
    mixture.set_packing(set.T, set.phases[k]);
  }
  mixture.set_potentials(set.T, addresses(set.phases));
  return set;
}

/// Where a pure fluid boils along the line of a search.
std::optional<double> boiling(const Fluid& fluid, Search::Unknown unknown, double given) {
  const SaturationCurve* curve = fluid.curve();
  if (curve == nullptr) return std::nullopt;
  Coexistence state{.T = all_lanes(given), .p = all_lanes(given)};
  Verdicts verdicts(LaneSet::only(0), false, false);
  const bool seeks_T = unknown == Search::temperature;
  seeks_T ? curve->at_pressure(state, verdicts) : curve->at_temperature(state, verdicts);
  if (verdicts.good().empty()) return std::nullopt;
  return seeks_T ? state.T[0] : state.p[0];
}

PhaseSet at_caloric(const Fluid& fluid, const Mixture& mixture, Equilibrator equilibrate,
                    bool is_enthalpy, double p, double target, const PhaseSet* nearby) {
  Search search{.unknown = Search::temperature,
                .given = p,
                .start = nearby != nullptr ? nearby->T : 350.0,
                .lowest = 0.5,
                .highest = 2e4,
                .first_factor = nearby != nullptr ? 1.01 : 1.12,
                .jump = boiling(fluid, Search::temperature, p)};
  for (std::size_t i = 0; i < mixture.size(); ++i) {
    const IdealGas& gas = fluid.substances()[mixture.component(i)].required_ideal_gas();
    search.lowest = std::max(search.lowest, gas.T_min());
    search.highest = std::min(search.highest, gas.T_max());
  }
  if (search.lowest >= search.highest)
    refuse("the ideal-gas data of the components share no range of T");
  const auto measure = [&](const PhaseSet& set) {
    const Caloric caloric = caloric_of(mixture, fluid.substances(), set);
    return is_enthalpy ? caloric.h : caloric.s;
  };
  bool reached = false;
  PhaseSet set = find_state(equilibrate, measure, target, search, reached);
  if (reached) return set;
  const Input& given = is_enthalpy ? enthalpy : entropy;
  throw Error(Status::no_solution, text("no state with ", given.name, " = ", target, " ",
                                        given.unit, " at ", p, " Pa: at ", digits(set.T, 6),
                                        " K, where the ideal-gas data or the model end, it is ",
                                        limit_beside(measure(set), target)));
}

Error too_dense(double T, double rho, double densest) {
  return {Status::no_solution, text("no state of ", rho, " mol/m³ at ", T, " K: the model ends at ",
                                    limit_beside(densest, rho), " mol/m³")};
}

PhaseSet at_density(const Fluid& fluid, Equilibrator equilibrate, double T, double rho,
                    double start) {
  const Search search{.unknown = Search::pressure,
                      .given = T,
                      .start = start,
                      .lowest = 1e-250,
                      .highest = 1e12,
                      .first_factor = 1.5,
                      .jump = boiling(fluid, Search::pressure, T)};
  bool reached = false;
  PhaseSet set = find_state(
      equilibrate, [](const PhaseSet& each) { return -volume_of(each); }, -1.0 / rho, search,
      reached);
  if (reached) return set;
  throw too_dense(T, rho, 1.0 / volume_of(set));
}

/// The pressure of the feed as one phase if it could be one, else a modest one.
double likely_pressure(const Mixture& mixture, const Vector& z, double T, double rho) {
  double p = std::min(rho * gas_constant * T, 1e6);
  mixture.model().with_isotherm(T, mixture.widen(z), [&](const Isotherms& isotherm) {
    const IsothermPoint point = point_at(isotherm, rho);
    const double densest = mixture.model().packing().searched / isotherm.packing_volume()[0];
    if (rho >= densest) throw too_dense(T, rho, densest);
    if (point.P > 0.0 && point.slope > 0.0) p = point.P * gas_constant * T;
  });
  return p;
}

Outputs flash_outputs(const Fluid& fluid) {
  Outputs outputs = scalar_outputs(5);
  outputs.push_back({.rows = most_phases});
  outputs.push_back({.rows = most_phases});
  outputs.push_back({.rows = most_phases, .columns = static_cast<unsigned>(fluid.size())});
  return outputs;
}

void put_phases(const Fluid& fluid, const Mixture& mixture, PhaseSet& set, double vapor,
                LaneState& state) {
  std::erase_if(set.phases, [](const MixturePhase& phase) { return phase.amount == 0.0; });
  if (set.phases.size() > most_phases) {
    throw Error(Status::no_solution, text("there are more than ", most_phases, " fluid phases"));
  }
  state.check_range(fluid.model(), set);
  sort_phases(fluid, mixture, set);
  const std::size_t count = set.phases.size();
  double total = 0.0;
  for (const MixturePhase& phase : set.phases) total += phase.amount;
  state.put(std::array{set.T, set.p, vapor, static_cast<double>(count), total});
  for (std::size_t k = 0; k < most_phases; ++k)
    state.put(k < count ? set.phases[k].amount / total : 0.0);
  for (std::size_t k = 0; k < most_phases; ++k) state.put(k < count ? set.phases[k].rho : 0.0);
  for (std::size_t k = 0; k < most_phases; ++k) {
    state.put(k < count ? mixture.widen(set.phases[k].x) : Vector(fluid.size(), 0.0));
  }
}

/// Solves what lanes it can as one hot gas, in the layout of `put_phases`, and returns them.
LaneSet put_hot_gases(const Fluid& fluid, const Chemistry& chemistry, const Block& block) {
  constexpr std::size_t first_fraction = 5;
  constexpr std::size_t first_density = first_fraction + most_phases;
  std::ranges::fill(block.out, all_lanes(0.0));
  GasEquilibria gases{.x = block.out.subspan(first_density + most_phases, fluid.size())};
  const LaneSet solved =
      react_in_hot_gas(fluid.model(), fluid.substances(), fluid.volatilities(), chemistry,
                       block.lanes(), {.T = block.in[0], .x = block.x}, block.in[1], gases);
  check_temperature(fluid.model(), solved, block.in[0], block.x, block.verdicts);
  const Lanes one = all_lanes(1.0);
  std::ranges::copy(std::array{block.in[0], block.in[1], one, one, gases.amount, one},
                    block.out.begin());
  block.out[first_density] = gases.rho;
  return solved;
}

/// Solves what lanes it can as plain bubble points, and returns them.
LaneSet put_plain_bubbles(const Fluid& fluid, const Block& block) {
  const std::size_t n = fluid.size();
  BubblePoints points{.y = block.out.subspan(4 + n)};
  const LaneSet solved = plain_bubble_points(fluid.model(), fluid.volatilities(), block.lanes(),
                                             block.in[0], block.x, points);
  check_temperature(fluid.model(), solved, block.in[0], block.x, block.verdicts);
  std::ranges::copy(std::array{block.in[0], points.p, points.rho_liquid, points.rho_vapor},
                    block.out.begin());
  std::ranges::copy(block.x, block.out.begin() + 4);
  return solved;
}

bool gives_vapor_fraction(Specification specification) {
  return specification == Specification::T_vapor_fraction ||
         specification == Specification::p_vapor_fraction;
}

}  // namespace

void sort_phases(const Fluid& fluid, const Mixture& mixture, PhaseSet& set) {
  const auto heaviness = [&](const MixturePhase& phase) {
    double mass = 0.0;
    for (std::size_t i = 0; i < mixture.size(); ++i) {
      mass +=
          phase.x[i] * fluid.substances()[mixture.component(i)].molar_mass.value_or(not_a_number);
    }
    return std::isnan(mass) ? phase.packing : mass * phase.rho;
  };
  std::ranges::sort(set.phases, {}, heaviness);
}

PhaseSet solve_flash(const Fluid& fluid, Mixture& mixture, const Vector& z,
                     Specification specification, double first, double second,
                     const PhaseSet* nearby) {
  if (gives_vapor_fraction(specification)) {
    const bool at_temperature = specification == Specification::T_vapor_fraction;
    if (fluid.size() == 1) return saturated(fluid, mixture, at_temperature, first, second);
    return flash_at_vapor_fraction({.mixture = mixture,
                                    .volatilities = fluid.volatilities(),
                                    .z = z,
                                    .vapor_share = second,
                                    .at_temperature = at_temperature,
                                    .given = first});
  }
  const auto equilibrate = [&](double T, double p, const PhaseSet* latest) {
    return orthobar::flash(mixture, z, T, p, latest != nullptr ? latest : nearby);
  };
  if (specification == Specification::T_p) return equilibrate(first, second, nullptr);
  if (specification != Specification::T_rho) {
    return at_caloric(fluid, mixture, equilibrate, specification == Specification::p_h, first,
                      second, nearby);
  }
  const bool split_nearby = nearby != nullptr && nearby->phases.size() > 1;
  return at_density(fluid, equilibrate, first, second,
                    split_nearby ? nearby->p : likely_pressure(mixture, z, first, second));
}

PhaseSet solve_equilibrium(const Fluid& fluid, Reactor& reactor, Specification specification,
                           double first, double second) {
  const auto equilibrate = [&](double T, double p, const PhaseSet* /*latest*/) {
    return reactor.equilibrate(T, p);
  };
  if (specification == Specification::T_p) return equilibrate(first, second, nullptr);
  if (specification == Specification::T_rho) {
    return at_density(fluid, equilibrate, first, second,
                      std::min(second * gas_constant * first, 3e7));
  }
  return at_caloric(fluid, reactor.mixture(), equilibrate, specification == Specification::p_h,
                    first, second, nullptr);
}

PhaseSet solve_boundary(const Fluid& fluid, Mixture& mixture, const Vector& z, bool dew,
                        bool at_temperature, double given) {
  const double share = dew ? 1.0 : 0.0;
  if (fluid.size() == 1) return saturated(fluid, mixture, at_temperature, given, share);
  return orthobar::boundary_point({.mixture = mixture,
                                   .volatilities = fluid.volatilities(),
                                   .z = z,
                                   .vapor_share = share,
                                   .at_temperature = at_temperature,
                                   .given = given});
}

Call flash(const Fluid& fluid, Specification specification) {
  const auto compute = [&fluid, specification](const Block& block) {
    for_each_state(block, [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
      PhaseSet set = solve_flash(fluid, mixture, mixture.narrow(state.x()), specification,
                                 state.input(0), state.input(1));
      const double vapor =
          gives_vapor_fraction(specification) ? state.input(1) : vapor_fraction(mixture, set);
      put_phases(fluid, mixture, set, vapor, state);
    });
  };
  return {.inputs = inputs_of(specification),
          .components = fluid.size(),
          .outputs = flash_outputs(fluid),
          .grain = solver_grain(fluid.model()),
          .compute = compute};
}

Call equilibrate(const Fluid& fluid, const Chemistry& chemistry, Specification specification) {
  if (gives_vapor_fraction(specification))
    refuse("a chemical equilibrium cannot be given a vapour fraction");
  const auto compute = [&fluid, &chemistry, specification](const Block& block) {
    const auto solve = [&](LaneState& state) {
      Reactor reactor(fluid.model(), fluid.substances(), chemistry, state.x());
      PhaseSet set =
          solve_equilibrium(fluid, reactor, specification, state.input(0), state.input(1));
      put_phases(fluid, reactor.mixture(), set, vapor_fraction(reactor.mixture(), set), state);
    };
    const bool at_T_p = specification == Specification::T_p;
    for_each_state(block, solve, at_T_p ? put_hot_gases(fluid, chemistry, block) : LaneSet());
  };
  return {.inputs = inputs_of(specification),
          .components = fluid.size(),
          .outputs = flash_outputs(fluid),
          .grain = solver_grain(fluid.model()),
          .compute = compute};
}

Call is_stable(const Fluid& fluid) {
  const auto compute = [&model = fluid.model()](const Block& block) {
    for_each_state(block, [&](LaneState& state) {
      Mixture mixture(model, state.x());
      const PhaseSet feed =
          single_phase(mixture, mixture.narrow(state.x()), state.input(0), state.input(1));
      state.check_range(model, feed);
      state.put(orthobar::is_stable(mixture, feed) ? 1.0 : 0.0);
    });
  };
  return {.inputs = {&input::T, &input::p},
          .components = fluid.size(),
          .grain = solver_grain(fluid.model()),
          .compute = compute};
}

Call boundary_point(const Fluid& fluid, bool dew, bool at_temperature) {
  const auto compute = [&fluid, dew, at_temperature](const Block& block) {
    const auto solve = [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
      const PhaseSet set = solve_boundary(fluid, mixture, mixture.narrow(state.x()), dew,
                                          at_temperature, state.input(0));
      state.check_range(fluid.model(), set);
      state.put(std::array{set.T, set.p, set.phases[0].rho, set.phases[1].rho});
      state.put(dew ? mixture.widen(set.phases[0].x) : state.x());
      state.put(dew ? state.x() : mixture.widen(set.phases[1].x));
    };
    const bool may_be_plain = !dew && at_temperature && fluid.size() > 1 && fluid.size() <= 8;
    for_each_state(block, solve, may_be_plain ? put_plain_bubbles(fluid, block) : LaneSet());
  };
  Outputs outputs = scalar_outputs(4);
  outputs.push_back(per_component(fluid.model()));
  outputs.push_back(per_component(fluid.model()));
  return {.inputs = {at_temperature ? &input::T : &input::p},
          .components = fluid.size(),
          .outputs = outputs,
          .grain = solver_grain(fluid.model()),
          .compute = compute};
}

}  // namespace orthobar::calls

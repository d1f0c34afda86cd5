#include "calls/flash_calls.hpp"

#include <algorithm>

#include "calls/validity.hpp"
#include "equilibrium/flash.hpp"
#include "equilibrium/hot_gas_reaction.hpp"
#include "equilibrium/plain_bubble.hpp"
#include "runtime/text.hpp"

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

}  // namespace

Call flash(const Fluid& fluid, Specification specification, const Starts* starts,
           FlashMemory* memory) {
  const auto compute = [&fluid, specification, starts, memory](const Block& block) {
    for_each_state(block, [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
      if (memory != nullptr) mixture.borrow(*memory);
      PhaseSet set =
          solve_flash(fluid, mixture, mixture.narrow(state.x()), specification, state.input(0),
                      state.input(1), Start(starts, state, mixture).nearby());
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

Call equilibrate(const Fluid& fluid, const Chemistry& chemistry, Specification specification,
                 const Starts* starts) {
  if (gives_vapor_fraction(specification))
    refuse("a chemical equilibrium cannot be given a vapour fraction");
  const auto compute = [&fluid, &chemistry, specification, starts](const Block& block) {
    const auto solve = [&](LaneState& state) {
      Reactor reactor(fluid.model(), fluid.substances(), chemistry, state.x());
      PhaseSet set =
          solve_equilibrium(fluid, reactor, specification, state.input(0), state.input(1),
                            Start(starts, state, reactor.mixture()).nearby());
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

Call boundary_point(const Fluid& fluid, bool dew, bool at_temperature, const Starts* starts) {
  const auto compute = [&fluid, dew, at_temperature, starts](const Block& block) {
    const auto solve = [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
      const PhaseSet set =
          solve_boundary(fluid, mixture, mixture.narrow(state.x()), dew, at_temperature,
                         state.input(0), Start(starts, state, mixture).nearby());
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

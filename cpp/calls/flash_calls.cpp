#include "calls/flash_calls.hpp"

#include <algorithm>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/vapor_fraction.hpp"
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

}  // namespace

Call flash(const Fluid& fluid, Specification specification, const Starts* starts) {
  const auto compute = [&fluid, specification, starts](const Block& block) {
    for_each_state(block, [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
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
    for_each_state(block, [&](LaneState& state) {
      Reactor reactor(fluid.model(), fluid.substances(), chemistry, state.x());
      PhaseSet set =
          solve_equilibrium(fluid, reactor, specification, state.input(0), state.input(1),
                            Start(starts, state, reactor.mixture()).nearby());
      put_phases(fluid, reactor.mixture(), set, vapor_fraction(reactor.mixture(), set), state);
    });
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

Call boundary_point(const Fluid& fluid, bool dew, bool at_temperature, BoundaryBranch branch,
                    const Starts* starts) {
  const auto compute = [&fluid, dew, at_temperature, branch, starts](const Block& block) {
    for_each_state(block, [&](LaneState& state) {
      Mixture mixture(fluid.model(), state.x());
      const PhaseSet set =
          solve_boundary(fluid, mixture, mixture.narrow(state.x()), dew, at_temperature,
                         state.input(0), branch, Start(starts, state, mixture).nearby());
      state.check_range(fluid.model(), set);
      state.put(std::array{set.T, set.p, set.phases[0].rho, set.phases[1].rho});
      state.put(dew ? mixture.widen(set.phases[0].x) : state.x());
      state.put(dew ? state.x() : mixture.widen(set.phases[1].x));
    });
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

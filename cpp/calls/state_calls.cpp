#include "calls/state_calls.hpp"

#include <cmath>

#include "calls/helmholtz_calls.hpp"
#include "calls/validity.hpp"
#include "runtime/text.hpp"
#include "thermo/composition.hpp"
#include "thermo/properties.hpp"

namespace orthobar::calls {
namespace {

constexpr Input gas_pressure = input::non_negative("p", "Pa");

/// Only a liquid bears tension.
const Input* pressure_of(Phase phase) {
  return phase == Phase::liquid ? &input::any_p : &gas_pressure;
}

void checked_density(const Fluid& fluid, Phase phase, const Block& block, Lanes& rho) {
  const Model& model = fluid.model();
  model.with_isotherms(block.lanes(), block.in[0], block.x, [&](const Isotherms& isotherms) {
    solve_density({.model = model,
                   .curve = fluid.curve(),
                   .isotherms = isotherms,
                   .T = block.in[0],
                   .p = block.in[1],
                   .x = block.x,
                   .phase = phase},
                  block.statuses, rho);
    check_density(model, isotherms, rho, block.statuses);
  });
  check_temperature(model, block.in[0], block.x, block.statuses);
}

Outputs state_outputs(const Fluid& fluid) {
  Outputs outputs = scalar_outputs(3);
  if (fluid.size() > 1) outputs.push_back({.rows = static_cast<unsigned>(fluid.size())});
  return outputs;
}

/// Repeats the inputs among the outputs: T first, the second input at `place`, and x last.
void echo_inputs(const Block& block, std::size_t place) {
  block.out[0] = block.in[0];
  block.out[place] = block.in[1];
  if (block.x.size() > 1) std::ranges::copy(block.x, block.out.begin() + 3);
}

Call property_call(const Fluid& fluid, const Outputs& outputs,
                   void (*compute)(const Fluid&, const Block&)) {
  return {.inputs = {&input::T, &input::rho, &input::any_p},
          .components = fluid.size(),
          .outputs = outputs,
          .grain = 512,
          .may_be_infinite = true,
          .compute = [&fluid, compute](const Block& block) { compute(fluid, block); }};
}

Coordinates coordinates_of(const Block& block) {
  return {.T = block.in[0], .rho = block.in[1], .x = block.x};
}

double compressibility_factor(const Block& block, std::size_t lane) {
  const double rho = block.in[1][lane];
  return rho == 0.0 ? 1.0 : block.in[2][lane] / (rho * gas_constant * block.in[0][lane]);
}

/// Calls `visit(lane, phase)` for every good lane.
template <class Visitor>
void for_each_phase(const Fluid& fluid, const Block& block, Visitor visit) {
  const Coordinates at = coordinates_of(block);
  const auto residuals = residual_derivatives(fluid.model(), block.lanes(), at);
  for (const std::size_t lane : block.lanes()) {
    visit(lane, PhaseProperties{.T = at.T[lane],
                                .rho = at.rho[lane],
                                .Z = compressibility_factor(block, lane),
                                .residual = residuals[lane]});
  }
}

/// Calls `visit(lane, phase, ideal)` for every good lane that has ideal-gas data.
template <class Visitor>
void for_each_caloric_phase(const Fluid& fluid, const Block& block, Visitor visit) {
  for_each_phase(fluid, block, [&](std::size_t lane, const PhaseProperties& phase) {
    const auto x = composition_of(block.x, lane);
    if (require_ideal_gas(fluid.substances(), phase.T, x, lane, block.statuses)) {
      visit(lane, phase, ideal_mixture(fluid.substances(), phase.T, x));
    }
  });
}

void put(const Block& block, std::size_t lane, std::initializer_list<double> values) {
  std::size_t k = 0;
  for (const double value : values) block.out[k++][lane] = value;
}

}  // namespace

Call density(const Fluid& fluid, Phase phase) {
  return {.inputs = {&input::T, pressure_of(phase)},
          .components = fluid.size(),
          .grain = 512,
          .compute = [&fluid, phase](const Block& block) {
            checked_density(fluid, phase, block, block.out[0]);
          }};
}

Call state_at_density(const Fluid& fluid) {
  return {.inputs = {&input::T, &input::rho},
          .components = fluid.size(),
          .outputs = state_outputs(fluid),
          .compute = [&](const Block& block) {
            checked_pressure(fluid.model(), block, block.out[2]);
            echo_inputs(block, 1);
          }};
}

Call state_at_pressure(const Fluid& fluid, Phase phase) {
  return {.inputs = {&input::T, pressure_of(phase)},
          .components = fluid.size(),
          .outputs = state_outputs(fluid),
          .grain = 512,
          .compute = [&fluid, phase](const Block& block) {
            checked_density(fluid, phase, block, block.out[1]);
            echo_inputs(block, 2);
          }};
}

Call mechanical_properties(const Fluid& fluid) {
  return property_call(fluid, scalar_outputs(4), [](const Fluid& self, const Block& block) {
    for_each_phase(self, block, [&](std::size_t lane, const PhaseProperties& phase) {
      put(block, lane,
          {phase.Z, phase.compressibility(), phase.expansivity(), phase.residual_enthalpy()});
    });
  });
}

Call caloric_properties(const Fluid& fluid) {
  return property_call(fluid, scalar_outputs(7), [](const Fluid& self, const Block& block) {
    for_each_caloric_phase(self, block,
                           [&](std::size_t lane, const auto& phase, const auto& ideal) {
                             const double h = phase.h(ideal);
                             const double s = phase.s(ideal);
                             put(block, lane,
                                 {phase.u(ideal), h, s, h - phase.T * s, phase.cv(ideal),
                                  phase.cp(ideal), phase.joule_thomson(ideal)});
                           });
  });
}

Call speed_of_sound(const Fluid& fluid) {
  return property_call(fluid, scalar_outputs(1), [](const Fluid& self, const Block& block) {
    for_each_caloric_phase(
        self, block, [&](std::size_t lane, const auto& phase, const auto& ideal) {
          const double mass = molar_mass(self.substances(), composition_of(block.x, lane));
          block.out[0][lane] = phase.speed_of_sound(ideal, mass);
          if (!std::isnan(block.out[0][lane])) return;
          block.statuses.fail(lane, Status::no_solution, [&] {
            return text("no speed of sound at ", phase.T, " K and ", phase.rho,
                        " mol/m³: the phase is unstable there");
          });
        });
  });
}

Call mass_density(const Fluid& fluid) {
  return property_call(fluid, scalar_outputs(1), [](const Fluid& self, const Block& block) {
    for (const std::size_t lane : block.lanes()) {
      block.out[0][lane] =
          block.in[1][lane] * molar_mass(self.substances(), composition_of(block.x, lane));
    }
  });
}

Call ln_fugacity_coefficients(const Fluid& fluid) {
  const Output by_component{.rows = static_cast<unsigned>(fluid.size())};
  return property_call(fluid, {by_component}, [](const Fluid& self, const Block& block) {
    residual_potentials(self.model(), block.lanes(), coordinates_of(block), block.out);
    for (const std::size_t lane : block.lanes()) {
      const double Z = compressibility_factor(block, lane);
      if (Z <= 0.0) {
        block.statuses.fail(lane, Status::no_solution, [&] {
          return text("no fugacity coefficient at ", block.in[2][lane],
                      " Pa: the pressure must be positive");
        });
      }
      const double ln_Z = std::log(Z);
      for (Lanes& component : block.out) component[lane] -= ln_Z;
    }
  });
}

Call unbonded_sites(const Fluid& fluid) {
  const Output by_site{.rows = static_cast<unsigned>(fluid.size()), .columns = 2};
  return property_call(fluid, {by_site}, [](const Fluid& self, const Block& block) {
    self.model().with_isotherms(block.lanes(), block.in[0], block.x,
                                [&](const Isotherms& isotherms) {
                                  isotherms.unbonded_sites(block.lanes(), block.in[1], block.out);
                                });
  });
}

}  // namespace orthobar::calls

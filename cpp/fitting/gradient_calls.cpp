#include "fitting/gradient_calls.hpp"

#include <algorithm>

#include "calls/helmholtz_calls.hpp"
#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar::calls {
namespace {

/// Newton's method from between the milestones. Returns the lanes that stayed on their curve.
LaneSet start_from_milestones(const Variation& variation, LaneSet lanes, Coexistence& states) {
  const auto milestones = variation.milestones();
  const Lanes T = states.T;
  for (const std::size_t lane : lanes) {
    const auto colder = std::ranges::partition_point(
        milestones, [&](const SaturationPoint& milestone) { return milestone.T > T[lane]; });
    if (colder == milestones.begin() || colder == milestones.end()) {
      lanes.erase(lane);
      continue;
    }
    const double s = std::sqrt(1.0 - T[lane] / milestones.front().T);
    estimate_coexistence(milestones, colder - milestones.begin() - 1, s, states, lane);
  }
  states.T = T;
  const Lanes expected = states.rho_liquid;
  lanes = refine_coexistence(variation.model(), lanes, states);
  for (const std::size_t lane : lanes) {
    if (std::abs(states.rho_liquid[lane] / expected[lane] - 1.0) > 0.02) lanes.erase(lane);
  }
  return lanes;
}

LaneSet look_up(const SaturationCurve* curve, LaneSet lanes, Coexistence& states) {
  if (curve == nullptr) return {};
  for (const std::size_t lane : lanes) {
    const double T = states.T[lane];
    if (T < curve->coldest().T || T >= curve->critical().T) lanes.erase(lane);
  }
  return curve->evaluate(lanes, states);
}

/// Completes the good lanes of `states`, from its densities where it has any.
void saturate(const Variation& variation, bool few, Coexistence& states, LaneStatus& statuses) {
  LaneSet open = statuses.good();
  if (few) {
    LaneSet started;
    for (const std::size_t lane : open) {
      if (states.rho_vapor[lane] > 0.0) started.insert(lane);
    }
    if (!started.empty()) open = open - refine_coexistence(variation.model(), started, states);
    if (!open.empty()) open = open - start_from_milestones(variation, open, states);
  }
  LaneSet possible = open;
  for (const std::size_t lane : few ? open : LaneSet()) {
    const auto milestones = variation.milestones();
    if (milestones.empty() || states.T[lane] >= milestones.front().T) possible.erase(lane);
  }
  if (!possible.empty()) open = open - look_up(variation.fluid().curve(), possible, states);
  for (const std::size_t lane : open) {
    statuses.fail(lane, Status::no_solution,
                  [&] { return text("no saturation state at ", states.T[lane], " K"); });
  }
}

/// The packing fraction of 1 mol/m³ at the model's own scale of temperature.
double packing_volume(const Model& model) {
  double volume = 0.0;
  model.with_isotherm(model.component(0).T_scale, pure_fluid,
                      [&](const Isotherms& isotherm) { volume = isotherm.packing_volume()[0]; });
  return volume;
}

void differentiate_saturation(const Variation& variation, std::span<const Saturated> wanted,
                              const Coexistence& states, const Block& block) {
  const auto most_needed_of = [&](Side own) {
    Measured most = Measured::pressure;
    for (const auto [measured, side] : wanted) {
      if (side == own || side == Side::gap) most = std::max(most, measured);
    }
    return most;
  };
  const Coordinates at_liquid{.T = states.T, .rho = states.rho_liquid, .x = block.x};
  const Coordinates at_vapor{.T = states.T, .rho = states.rho_vapor, .x = block.x};
  const PhaseResponse liquid(variation, most_needed_of(Side::liquid), at_liquid, block.statuses);
  const PhaseResponse vapor(variation, most_needed_of(Side::vapor), at_vapor, block.statuses);
  const auto property = [&](Saturated which, std::size_t k, std::size_t lane,
                            double dP) -> Varying {
    if (which.measured == Measured::pressure) {
      return {states.p[lane], variation.model().R() * states.T[lane] * dP};
    }
    const auto of = [&](const PhaseResponse& phase) {
      return phase.property(which.measured, k, lane, dP);
    };
    if (which.side == Side::gap) return of(vapor) - of(liquid);
    return of(which.side == Side::liquid ? liquid : vapor);
  };

  const std::size_t count = variation.size();
  // The Gibbs energies stay equal, so dP is the gap in da/dtheta over that in volume.
  Lanes per_volume{};
  for (const std::size_t lane : block.lanes()) {
    per_volume[lane] = states.rho_liquid[lane] * states.rho_vapor[lane] /
                       (states.rho_liquid[lane] - states.rho_vapor[lane]);
  }
  Lanes* out = block.out.data();
  for (const Saturated which : wanted) {
    for (std::size_t k = 0; k < count; ++k) {
      for (const std::size_t lane : block.lanes()) {
        const double gap = liquid.energy_change(k, lane) - vapor.energy_change(k, lane);
        out[k + 1][lane] = property(which, k, lane, gap * per_volume[lane]).c[1];
      }
    }
    for (const std::size_t lane : block.lanes())
      out[0][lane] = property(which, count, lane, 0.0).c[0];
    out += count + 1;
  }
}

/// With A_mn as in `Derivatives`, the conditions are 1 + 2 A01 + A02 = 0 and
/// 2 A01 + 4 A02 + A03 = 0. By the second the first is stationary in rho, so it alone moves T.
void differentiate_critical(const Variation& variation, const SaturationPoint& critical,
                            const Block& block) {
  const LaneSet one = LaneSet::only(0);
  const double rho = critical.rho_liquid;
  const Coordinates at{.T = all_lanes(critical.T), .rho = all_lanes(rho), .x = block.x};
  const Coordinates along_rho{.rho = at.rho};
  Directional thermal;
  variation.model().differentiate_thrice(one, at, {.T = at.T}, along_rho, thermal);
  DensitySeries<4> a;
  variation.model().with_isotherm(
      critical.T, pure_fluid, [&](const Isotherms& isotherm) { isotherm.series(one, at.rho, a); });
  const double stiffening = 2.0 * thermal.uv[0] + thermal.uvv[0];
  const double bending =
      rho *
      (2.0 * a[1][0] + rho * (20.0 * a[2][0] + rho * (42.0 * a[3][0] + 24.0 * rho * a[4][0])));

  const auto put = [&](std::size_t column, double T, double p, double density) {
    const std::size_t width = variation.size() + 1;
    block.out[column][0] = T;
    block.out[width + column][0] = p;
    block.out[2 * width + column][0] = density;
  };
  put(0, critical.T, critical.p, rho);
  for (std::size_t k = 0; k < variation.size(); ++k) {
    Sensitivity::Series s;
    variation[k].series(one, at, {}, along_rho, s);
    const double d_ln_T = -2.0 * (s[1][0] + s[2][0]) / stiffening;
    variation[k].series(one, at, {.T = all_lanes(critical.T * d_ln_T)}, along_rho, s);
    put(k + 1, critical.T * d_ln_T,
        critical.p * d_ln_T + rho * variation.model().R() * critical.T * s[1][0],
        -rho * (2.0 * s[1][0] + 8.0 * s[2][0] + 6.0 * s[3][0]) / bending);
  }
}

}  // namespace

Call saturation_gradient(const Variation& variation, std::span<const Saturated> wanted, bool few) {
  if (variation.fluid().size() > 1) refuse("saturation data are for a pure fluid");
  const double volume = packing_volume(variation.model());
  const auto compute = [&variation, wanted, few, volume](const Block& block) {
    Coexistence states{.T = block.in[0]};
    for (const std::size_t lane : block.lanes()) {
      states.rho_liquid[lane] = block.in[1][lane] / volume;
      states.rho_vapor[lane] = block.in[2][lane] / volume;
    }
    saturate(variation, few, states, block.statuses);
    if (!wanted.empty()) differentiate_saturation(variation, wanted, states, block);
    for (const std::size_t lane : block.lanes()) {
      block.out.last(2)[0][lane] = states.rho_liquid[lane] * volume;
      block.out.last(2)[1][lane] = states.rho_vapor[lane] * volume;
    }
  };
  static constexpr Input packing = input::non_negative("a packing fraction", "");
  return {.inputs = {&input::T, &packing, &packing},
          .outputs = {variation.with_gradient(wanted.size()), {}, {}},
          .grain = 256,
          .compute = compute};
}

Call phase_gradient(const Variation& variation, Measured measured) {
  if (measured == Measured::pressure) refuse("the pressure of a single phase is given");
  const auto compute = [&variation, measured](const Block& block) {
    const Coordinates at{.T = block.in[0], .rho = block.in[1], .x = block.x};
    const PhaseResponse phase(variation, measured, at, block.statuses);
    for (const std::size_t lane : block.lanes()) {
      block.out[0][lane] = phase.property(measured, variation.size(), lane, 0.0).c[0];
      for (std::size_t k = 0; k < variation.size(); ++k) {
        block.out[k + 1][lane] = phase.property(measured, k, lane, 0.0).c[1];
      }
    }
  };
  return {.inputs = {&input::T, &input::rho},
          .components = variation.fluid().size(),
          .outputs = {variation.with_gradient()},
          .grain = 128,
          .compute = compute};
}

Call virial_gradient(const Variation& variation, int order) {
  if (order != 2 && order != 3) refuse(text("order must be 2 or 3, not ", order));
  Call call = virial(variation.fluid(), order);
  call.outputs = {variation.with_gradient()};
  call.compute = [&variation, order, value = call.compute](const Block& block) {
    value(block);
    for (std::size_t k = 0; k < variation.size(); ++k) {
      Sensitivity::Series s;
      variation[k].series(block.lanes(), {.T = block.in[0], .x = block.x}, {},
                          {.rho = all_lanes(1.0)}, s);
      for (const std::size_t lane : block.lanes()) {
        block.out[k + 1][lane] = (order - 1) * s[order - 1][lane];
      }
    }
  };
  return call;
}

Call critical_gradient(const Variation& variation) {
  if (variation.fluid().size() > 1) refuse("the critical point of a mixture cannot be fitted");
  const auto compute = [&variation](const Block& block) {
    if (const auto milestones = variation.milestones(); !milestones.empty()) {
      differentiate_critical(variation, milestones.front(), block);
    } else {
      block.statuses.fail(0, Status::no_solution, [] { return text("the fluid never condenses"); });
    }
  };
  return {.inputs = {}, .outputs = {variation.with_gradient(3)}, .compute = compute};
}

}  // namespace orthobar::calls

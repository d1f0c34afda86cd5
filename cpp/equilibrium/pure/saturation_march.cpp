#include "equilibrium/pure/saturation_march.hpp"

#include <algorithm>
#include <cmath>

#include "thermo/fluid_limits.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar {
namespace {

constexpr double regular_step = 1.0 / regular_steps;
constexpr double shortest_step = regular_step / 4096.0;
/// The curve of an empirical equation is not smooth in s at Tc, so its pieces halve towards there.
constexpr double first_empirical_step = regular_step / 32.0;
constexpr double lowest_pressure = 1e-250;  // Pa
constexpr std::size_t most_milestones = 256;

/// The loop of a cubic isotherm, which is exact as T tends to Tc.
void estimate_from_critical(const Model& model, const SaturationPoint& critical, double s,
                            Coexistence& states) {
  const double rho = critical.rho_liquid;
  states.T[0] = critical.T * (1.0 - s * s);
  model.with_isotherm(states.T[0], pure_fluid, [&](const Isotherms& isotherm) {
    const double half =
        std::sqrt(-6.0 * point_at(isotherm, rho).slope / bending_at(isotherm, rho).third);
    states.rho_liquid[0] = rho + half;
    states.rho_vapor[0] = rho - half;
  });
}

/// For an isotherm of any shape: a cubic one has its phases sqrt(3) times as far apart as its
/// spinodals.
void estimate_from_spinodals(const Model& model, const SaturationPoint& critical, double s,
                             Coexistence& states) {
  constexpr double shrink = 0.85;
  states.T[0] = critical.T * (1.0 - s * s);
  model.with_isotherm(states.T[0], pure_fluid, [&](const Isotherms& isotherm) {
    const auto spinodal = [&](double offset) {
      while (std::abs(offset) > s * s &&
             point_at(isotherm, critical.rho_liquid * (1.0 + offset)).slope > 0.0) {
        offset *= shrink;
      }
      return critical.rho_liquid * (1.0 + offset / std::sqrt(shrink));
    };
    const double liquid = spinodal(0.25);
    const double vapor = spinodal(-0.25);
    const double beyond = 0.5 * (std::numbers::sqrt3 - 1.0) * (liquid - vapor);
    states.rho_liquid[0] = liquid + beyond;
    states.rho_vapor[0] = vapor - beyond;
  });
}

}  // namespace

void estimate_coexistence(std::span<const SaturationPoint> milestones, std::size_t before, double s,
                          Coexistence& states, std::size_t lane) {
  const auto last = static_cast<int>(std::min(before + 2, milestones.size() - 1));
  const int first = std::max(last - 3, -last);
  const auto s_of = [&](int k) { return k < 0 ? -milestones[-k].s : milestones[k].s; };
  const SaturationPoint& critical = milestones.front();

  double rho_liquid = 0.0;
  double T_ln_vapor = 0.0;  // nearly linear in T, by Clausius and Clapeyron
  for (int k = first; k <= last; ++k) {
    double weight = 1.0;
    for (int other = first; other <= last; ++other) {
      if (other != k) weight *= (s - s_of(other)) / (s_of(k) - s_of(other));
    }
    const SaturationPoint& at = milestones[std::abs(k)];
    rho_liquid += weight * (k < 0 ? at.rho_vapor : at.rho_liquid);
    T_ln_vapor +=
        weight * at.T * std::log((k < 0 ? at.rho_liquid : at.rho_vapor) / critical.rho_vapor);
  }
  states.T[lane] = critical.T * (1.0 - s * s);
  states.rho_liquid[lane] = rho_liquid;
  states.rho_vapor[lane] = critical.rho_vapor * std::exp(T_ln_vapor / states.T[lane]);
}

std::vector<SaturationPoint> march_down(const Model& model, const CriticalPoint& critical) {
  std::vector<SaturationPoint> milestones;
  milestones.reserve(2 * regular_steps);
  milestones.push_back({.s = 0.0,
                        .T = critical.T,
                        .p = critical.p,
                        .rho_liquid = critical.rho,
                        .rho_vapor = critical.rho});
  Coexistence states;
  const FluidLimits* limits = model.limits();
  double step = limits != nullptr ? first_empirical_step : regular_step;
  while (step >= shortest_step && milestones.size() < most_milestones) {
    const SaturationPoint previous = milestones.back();
    const double s = previous.s + step;
    if (s > 1.0 - regular_step || (limits != nullptr && previous.T < limits->T_lowest)) break;
    if (milestones.size() == 1) {
      (limits != nullptr ? estimate_from_spinodals : estimate_from_critical)(model, previous, s,
                                                                             states);
    } else {
      estimate_coexistence(milestones, milestones.size() - 1, s, states, 0);
    }

    // A large correction would mean a jump to another branch.
    const double expected = states.rho_liquid[0];
    if (refine_coexistence(model, LaneSet::only(0), states).empty() ||
        std::abs(states.rho_liquid[0] - expected) > 0.02 * expected ||
        !(states.p[0] < previous.p && states.p[0] > lowest_pressure)) {
      step *= 0.5;
      continue;
    }
    milestones.push_back({.s = s,
                          .T = states.T[0],
                          .p = states.p[0],
                          .rho_liquid = states.rho_liquid[0],
                          .rho_vapor = states.rho_vapor[0]});
    if (step < regular_step && std::fmod(s, 2.0 * step) == 0.0) step *= 2.0;
  }
  return milestones;
}

}  // namespace orthobar

#include "equilibrium/pure/coexistence.hpp"

#include <algorithm>
#include <cmath>

#include "math/quadrature.hpp"
#include "thermo/constants.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar {
namespace {

constexpr int most_steps = 24;
/// A Newton step this small leaves an error of its square.
constexpr double last_step = 2e-9;

/// Near the critical point the differences of p and mu between the phases drown in rounding. Both
/// are integrals of dP/drho across the loop, and in that form nothing cancels.
bool refine_near_critical(const Isotherms& isotherm, Coexistence& states, std::size_t lane) {
  constexpr std::size_t points = 12;
  const auto& rule = gauss_legendre<points>;
  double middle = 0.5 * (states.rho_liquid[lane] + states.rho_vapor[lane]);
  double half = 0.5 * (states.rho_liquid[lane] - states.rho_vapor[lane]);

  for (int step = 0; step < most_steps; ++step) {
    Lanes rho{};
    for (std::size_t k = 0; k < points; ++k) rho[k] = middle + half * (2.0 * rule.nodes[k] - 1.0);
    DensitySeries<4> a;
    isotherm.series(LaneSet::first(points), rho, a);

    // With xi from -1 to 1: the means of P' and of xi P'/rho vanish. Columns: value, d/dmiddle,
    // d/dhalf.
    std::array<double, 3> pressure{};
    std::array<double, 3> potential{};
    for (std::size_t k = 0; k < points; ++k) {
      const double xi = 2.0 * rule.nodes[k] - 1.0;
      const double slope = rule.weights[k] * IsothermPoint::from(a, rho, k).slope;
      const double bend = rule.weights[k] * Bending::from(a, rho, k).second;
      const double change = xi * (bend - slope / rho[k]) / rho[k];
      pressure = {pressure[0] + slope, pressure[1] + bend, pressure[2] + xi * bend};
      potential = {potential[0] + xi * slope / rho[k], potential[1] + change,
                   potential[2] + xi * change};
    }
    const double determinant = pressure[1] * potential[2] - pressure[2] * potential[1];
    const double d_middle = (pressure[2] * potential[0] - pressure[0] * potential[2]) / determinant;
    const double d_half = (pressure[0] * potential[1] - pressure[1] * potential[0]) / determinant;
    middle += d_middle;
    half += d_half;
    if (!(half > 0.0 && half < 0.6 * middle)) return false;

    // The error left is the square of the step over the width of the loop.
    if (std::abs(d_middle) + std::abs(d_half) < 5.0 * last_step * std::sqrt(half * middle)) {
      const IsothermPoint vapor = point_at(isotherm, middle - half);
      states.rho_liquid[lane] = middle + half;
      states.rho_vapor[lane] = vapor.rho;
      states.p[lane] = vapor.P * gas_constant * states.T[lane];
      return vapor.slope > 0.0;
    }
  }
  return false;
}

LaneSet refine_apart(const Isotherms& isotherms, const PackingLimits& packing, LaneSet lanes,
                     Coexistence& states) {
  LaneSet converged;
  DensitySeries<2> a_liquid;
  DensitySeries<2> a_vapor;
  for (int step = 0; step < most_steps && !lanes.empty(); ++step) {
    isotherms.series(lanes, states.rho_liquid, a_liquid);
    isotherms.series(lanes, states.rho_vapor, a_vapor);
    for (const std::size_t lane : lanes) {
      const auto liquid = IsothermPoint::from(a_liquid, states.rho_liquid, lane);
      const auto vapor = IsothermPoint::from(a_vapor, states.rho_vapor, lane);
      const double ratio = vapor.rho / liquid.rho;
      if (!(liquid.slope > 0.0 && vapor.slope > 0.0 && ratio < 0.9)) {
        lanes.erase(lane);
        continue;
      }
      // The liquid's own pressure, which is mostly rounding when it is cold, drops out.
      const double gibbs_gap =
          liquid.a - vapor.a - std::log(ratio) + vapor.P / liquid.rho - vapor.P / vapor.rho;
      const double d_ln_vapor = gibbs_gap / ((1.0 - ratio) * vapor.slope);
      const double P = vapor.P + vapor.slope * vapor.rho * d_ln_vapor;
      const double d_ln_liquid = (P - liquid.P) / (liquid.slope * liquid.rho);

      states.rho_vapor[lane] *= std::exp(std::min(d_ln_vapor, 2.0));
      states.rho_liquid[lane] *= 1.0 + std::clamp(d_ln_liquid, -0.05, 0.05);
      states.p[lane] = P * gas_constant * states.T[lane];
      if (std::abs(d_ln_vapor) < last_step && std::abs(d_ln_liquid) < last_step) {
        lanes.erase(lane);
        if (liquid.rho * isotherms.packing_volume()[lane] <= packing.searched) {
          converged.insert(lane);
        }
      }
    }
  }
  return converged;
}

}  // namespace

LaneSet refine_coexistence(const Model& model, LaneSet lanes, Coexistence& states) {
  LaneSet converged;
  for (const std::size_t lane : lanes) {
    if (states.rho_vapor[lane] < 0.55 * states.rho_liquid[lane]) continue;
    lanes.erase(lane);
    model.with_isotherm(states.T[lane], pure_fluid, [&](const Isotherms& isotherm) {
      if (refine_near_critical(isotherm, states, lane)) converged.insert(lane);
    });
  }
  model.with_isotherms(lanes, states.T, pure_fluid_block, [&](const Isotherms& isotherms) {
    converged = converged | refine_apart(isotherms, model.packing(), lanes, states);
  });
  return converged;
}

}  // namespace orthobar

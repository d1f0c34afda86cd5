#include "equilibrium/pure/coexistence.hpp"

#include <algorithm>
#include <cmath>

#include "math/quadrature.hpp"
#include "thermo/fluid_limits.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar {
namespace {

constexpr int most_steps = 24;
/// A Newton step this small leaves an error of its square.
constexpr double last_step = 2e-9;
/// On the flattest empirical isotherms, the steps end in a rounding below this share of the
/// density.
constexpr double flat_rounding = 1e-7;

/// With xi from -1 to 1 across the loop, the means of P' and of xi P'/rho, which both vanish at
/// coexistence. Each is a value and its derivatives in the middle and the half-width of the loop.
struct LoopMeans {
  double middle;
  double half;
  std::array<double, 3> pressure{};
  std::array<double, 3> potential{};

  /// Adds the stretch from one xi to another. A `graded` rule crowds its nodes towards the first.
  template <std::size_t Points>
  void add(const Isotherms& isotherm, double from, double to, bool graded) {
    const auto& rule = gauss_legendre<Points>;
    constexpr std::size_t count = std::min(Points, block_size);
    for (std::size_t start = 0; start < Points; start += count) {
      Lanes xi{};
      Lanes weight{};
      Lanes rho{};
      for (std::size_t k = 0; k < count; ++k) {
        const double v = rule.nodes[start + k];
        xi[k] = from + (to - from) * (graded ? v * v * v : v);
        weight[k] =
            0.5 * std::abs(to - from) * rule.weights[start + k] * (graded ? 3.0 * v * v : 1.0);
        rho[k] = middle + half * xi[k];
      }
      DensitySeries<4> a;
      isotherm.series(LaneSet::first(count), rho, a);
      for (std::size_t k = 0; k < count; ++k) {
        const double slope = weight[k] * IsothermPoint::from(a, rho, k).slope;
        const double bend = weight[k] * Bending::from(a, rho, k).second;
        const double change = xi[k] * (bend - slope / rho[k]) / rho[k];
        pressure = {pressure[0] + slope, pressure[1] + bend, pressure[2] + xi[k] * bend};
        potential = {potential[0] + xi[k] * slope / rho[k], potential[1] + change,
                     potential[2] + xi[k] * change};
      }
    }
  }
};

LoopMeans loop_means(const Model& model, const Isotherms& isotherm, double middle, double half) {
  LoopMeans means{.middle = middle, .half = half};
  const FluidLimits* limits = model.limits();
  if (limits == nullptr) {
    means.add<12>(isotherm, -1.0, 1.0, false);
  } else if (!limits->is_singular) {  // its bell-shaped terms are narrow
    means.add<2 * block_size>(isotherm, -1.0, 1.0, false);
  } else {
    const double cusp = std::clamp((limits->rho_critical - middle) / half, -1.0, 1.0);
    for (const double end : {-1.0, 1.0}) means.add<4 * block_size>(isotherm, cusp, end, true);
  }
  return means;
}

/// Near the critical point the differences of p and mu between the phases drown in rounding. Both
/// are integrals of dP/drho across the loop, and in that form nothing cancels.
bool refine_near_critical(const Model& model, const Isotherms& isotherm, Coexistence& states,
                          std::size_t lane) {
  double middle = 0.5 * (states.rho_liquid[lane] + states.rho_vapor[lane]);
  double half = 0.5 * (states.rho_liquid[lane] - states.rho_vapor[lane]);

  for (int step = 0; step < most_steps; ++step) {
    const LoopMeans means = loop_means(model, isotherm, middle, half);
    const auto& pressure = means.pressure;
    const auto& potential = means.potential;
    const double determinant = pressure[1] * potential[2] - pressure[2] * potential[1];
    const double d_middle = (pressure[2] * potential[0] - pressure[0] * potential[2]) / determinant;
    const double d_half = (pressure[0] * potential[1] - pressure[1] * potential[0]) / determinant;
    middle += d_middle;
    half += d_half;
    if (!(half > 0.0 && half < 0.6 * middle)) return false;

    // The error left is the square of the step over the width of the loop.
    const double size = std::abs(d_middle) + std::abs(d_half);
    const bool is_rounding =
        model.limits() != nullptr && 2 * step > most_steps && size < flat_rounding * middle;
    if (size < 5.0 * last_step * std::sqrt(half * middle) || is_rounding) {
      const IsothermPoint vapor = point_at(isotherm, middle - half);
      states.rho_liquid[lane] = middle + half;
      states.rho_vapor[lane] = vapor.rho;
      states.p[lane] = vapor.P * model.R() * states.T[lane];
      return vapor.slope > 0.0;
    }
  }
  return false;
}

LaneSet refine_apart(const Model& model, const Isotherms& isotherms, LaneSet lanes,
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
      states.p[lane] = P * model.R() * states.T[lane];
      if (std::abs(d_ln_vapor) < last_step && std::abs(d_ln_liquid) < last_step) {
        lanes.erase(lane);
        if (liquid.rho * isotherms.packing_volume()[lane] <= model.packing().searched) {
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
      if (refine_near_critical(model, isotherm, states, lane)) converged.insert(lane);
    });
  }
  model.with_isotherms(lanes, states.T, pure_fluid_block, [&](const Isotherms& isotherms) {
    converged = converged | refine_apart(model, isotherms, lanes, states);
  });
  return converged;
}

}  // namespace orthobar

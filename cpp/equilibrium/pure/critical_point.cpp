#include "equilibrium/pure/critical_point.hpp"

#include <cmath>

#include "equilibrium/density/branches.hpp"
#include "math/roots.hpp"
#include "thermo/constants.hpp"

namespace orthobar {

std::optional<CriticalPoint> mechanical_critical_point(const Model& model,
                                                       std::span<const double> x) {
  std::optional<SoftestPoint> softest;
  const auto least_slope = [&](double T) {
    model.with_isotherm(T, x, [&](const Isotherms& isotherm) {
      softest = softest_point(isotherm, model.packing());
    });
    // Models overflow when far too cold.
    return softest ? softest->point.slope : -1.0;
  };

  double T_scale = 0.0;
  for (std::size_t i = 0; i < x.size(); ++i) T_scale += x[i] * model.component(i).T_scale;
  Sample near{.x = T_scale, .f = least_slope(T_scale)};
  Sample far = near;
  const double factor = near.f < 0.0 ? 1.5 : 1.0 / 1.5;
  for (int step = 0; step < 80 && (near.f < 0.0) == (far.f < 0.0); ++step) {
    near = far;
    far = {.x = near.x * factor, .f = least_slope(near.x * factor)};
  }

  const auto T = bracketed_root(least_slope, near, far);
  if (!T || std::abs(least_slope(*T)) > 1e-9 || !softest || !softest->is_inflection ||
      softest->point.P <= 0.0) {
    return std::nullopt;
  }
  return CriticalPoint{
      .T = *T, .rho = softest->point.rho, .p = softest->point.P * gas_constant * *T};
}

}  // namespace orthobar
